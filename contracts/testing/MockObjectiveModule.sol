// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ObjectiveControl} from "../objective/ObjectiveControl.sol";
import {CallConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The `objective` preset with its defaults, for testing a solver or a target without a module of one's own.
contract MockObjectiveModule is ObjectiveControl {
    constructor(address atlas) ObjectiveControl(atlas, msg.sender, _flags()) {}

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public pure override returns (uint32) {
        return 3_000_000;
    }

    /// @notice Solvers bid in the native token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _allocateValueCall(bool solved, address bidToken, uint256, bytes calldata tracked) internal override {
        _returnEverything(solved, bidToken, tracked);
    }

    function _flags() private pure returns (CallConfig memory config) {
        config.requirePreOps = config.trackPreOpsReturnData = true;
        config.requirePreSolver = config.requirePostSolver = true;
        config.reuseUserOp = config.verifyCallChainHash = config.requireFulfillment = true;
    }
}
