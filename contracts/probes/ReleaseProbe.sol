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

/// @notice Finds out how an Atlas behaves where the releases differ, which no getter tells.
/// @dev Never deployed: its creation code runs in an `eth_call`. Every metacall here is rejected by validation, so no
/// gas price is needed. It returns four words, in each of which 0 stands for an unclear answer:
/// 1. the verdict on an open auction with no solvers and far too little gas;
/// 2. the same with `checkMetacallGasLimit`;
/// 3. the verdict on a bundler that names itself auctioneer, is no signatory, and sends too little value;
/// 4. whether a rejected metacall's value was refunded (1) or kept (2). This one needs the call to carry some value.
contract ReleaseProbe {
    /// @dev Enough to create an environment and validate. A contract that burns its share leaves gas for the rest.
    uint256 private constant GAS_EACH = 1_000_000;
    uint32 private constant REUSE = uint32(1) << uint8(CallConfigIndex.ReuseUserOp);
    uint32 private constant OPEN = uint32(1) << uint8(CallConfigIndex.UnknownAuctioneer);
    uint32 private constant CHECK_GAS = uint32(1) << uint8(CallConfigIndex.CheckMetacallGasLimit);

    constructor(IAtlas atlas) payable {
        address module = address(new EchoModule());
        uint256[4] memory answers;
        answers[0] = _verdict(atlas, module, REUSE | OPEN, 0);
        answers[1] = _verdict(atlas, module, REUSE | OPEN | CHECK_GAS, 0);
        answers[2] = _verdict(atlas, module, REUSE, 1);
        // This metacall does not revert, and spends the nonce, so it comes last.
        if (msg.value != 0) answers[3] = _valueOutcome(atlas, module);
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            return(answers, 128)
        }
    }

    function _verdict(IAtlas atlas, address module, uint32 flags, uint256 userValue) private returns (uint256) {
        (bool ok, bytes memory reason) = address(atlas).call{gas: GAS_EACH}(_metacall(atlas, module, flags, userValue));
        return !ok && reason.length == 36 && bytes4(reason) == AtlasErrors.ValidCalls.selector ? uint8(reason[35]) : 0;
    }

    function _valueOutcome(IAtlas atlas, address module) private returns (uint256) {
        uint256 balance = address(this).balance;
        bytes memory data = _metacall(atlas, module, OPEN, msg.value + 1);
        (bool ok, ) = address(atlas).call{gas: GAS_EACH, value: msg.value}(data);
        if (!ok) return 0;
        return address(this).balance == balance ? 1 : 2;
    }

    /// @dev This contract is user, auctioneer and bundler at once, so nothing needs a signature.
    function _metacall(
        IAtlas atlas,
        address module,
        uint32 flags,
        uint256 userValue
    ) private view returns (bytes memory) {
        UserOperation memory userOp;
        (userOp.from, userOp.to, userOp.control) = (address(this), address(atlas), module);
        (userOp.callConfig, userOp.nonce, userOp.value) = (flags, 1, userValue);
        (userOp.gas, userOp.maxFeePerGas) = (100_000_000, type(uint128).max);
        DAppOperation memory dAppOp;
        (dAppOp.from, dAppOp.to, dAppOp.control) = (address(this), address(atlas), module);
        return abi.encodeCall(IAtlas.metacall, (userOp, new SolverOperation[](0), dAppOp, address(0)));
    }
}
