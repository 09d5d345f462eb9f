// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {CallConfigIndex, DAppConfig} from "../types/ConfigTypes.sol";
import {DAppOperation} from "../types/DAppOperation.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice A module with whatever flags the user operation claims.
contract EchoModule {
    /// @notice Repeats the operation's flags, with no gas for hooks or solvers.
    function getDAppConfig(UserOperation calldata userOp) external view returns (DAppConfig memory config) {
        config.to = address(this);
        config.callConfig = userOp.callConfig;
    }
}

/// @notice Finds out whether an Atlas knows `checkMetacallGasLimit`, which no getter tells.
/// @dev Never deployed: its creation code runs in an `eth_call`. It returns validation's verdicts on a metacall with
/// no solvers and far too little gas, first without the flag and then with it; 0 stands for any other answer.
contract ReleaseProbe {
    constructor(IAtlas atlas) {
        address module = address(new EchoModule());
        uint32 flags = uint32(1) << uint8(CallConfigIndex.ReuseUserOp);
        uint256 without = _verdict(atlas, module, flags);
        uint256 withFlag = _verdict(atlas, module, flags | (uint32(1) << uint8(CallConfigIndex.CheckMetacallGasLimit)));
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            mstore(0, without)
            mstore(32, withFlag)
            return(0, 64)
        }
    }

    /// @dev This contract is user, auctioneer and bundler at once, so nothing needs a signature.
    function _verdict(IAtlas atlas, address module, uint32 flags) private returns (uint256) {
        UserOperation memory userOp;
        (userOp.from, userOp.to, userOp.control) = (address(this), address(atlas), module);
        (userOp.callConfig, userOp.nonce) = (flags, 1);
        (userOp.gas, userOp.maxFeePerGas) = (100_000_000, type(uint128).max);
        DAppOperation memory dAppOp;
        (dAppOp.from, dAppOp.to, dAppOp.control) = (address(this), address(atlas), module);

        try atlas.metacall(userOp, new SolverOperation[](0), dAppOp, address(0)) returns (bool) {
            return 0;
        } catch (bytes memory reason) {
            return reason.length == 36 && bytes4(reason) == AtlasErrors.ValidCalls.selector ? uint8(reason[35]) : 0;
        }
    }
}
