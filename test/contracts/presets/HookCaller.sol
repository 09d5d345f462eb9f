// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";

/// @notice A module whose allocateValue hook makes the call that the user's data holds, as `(address, bytes)`.
contract HookCaller is DAppControl {
    event Answered(bool ok, bytes answer);

    constructor(address atlas) DAppControl(atlas, msg.sender, _flags()) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preOpsCall(UserOperation calldata userOp) internal pure override returns (bytes memory) {
        return userOp.data;
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata tracked) internal override {
        (address target, bytes memory data) = abi.decode(tracked, (address, bytes));
        (bool ok, bytes memory answer) = target.call(data);
        emit Answered(ok, answer);
    }

    function _flags() private pure returns (CallConfig memory flags) {
        (flags.requirePreOps, flags.trackPreOpsReturnData, flags.zeroSolvers) = (true, true, true);
    }
}
