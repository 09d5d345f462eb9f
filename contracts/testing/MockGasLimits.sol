// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ObjectiveControl} from "../objective/ObjectiveControl.sol";
import {CallConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {MockIntentModule} from "./MockIntentModule.sol";
import {MockModule} from "./MockModule.sol";

/// @notice The gas limits that a test gave a mock module.
abstract contract MockGasLimits {
    struct GasLimits {
        uint32 solver;
        uint32 dapp;
    }

    uint32 internal immutable SOLVER_GAS_LIMIT;
    uint32 internal immutable DAPP_GAS_LIMIT;

    constructor(GasLimits memory limits) {
        (SOLVER_GAS_LIMIT, DAPP_GAS_LIMIT) = (limits.solver, limits.dapp);
    }
}

/// @notice `MockModule`, with gas limits of the test's choice.
contract MockModuleWithLimits is MockModule, MockGasLimits {
    constructor(
        address atlas,
        uint32 flags,
        address bidToken,
        GasLimits memory limits
    ) MockModule(atlas, flags, bidToken) MockGasLimits(limits) {}

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public view override returns (uint32) {
        return SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that the hooks share.
    function getDAppGasLimit() public view override returns (uint32) {
        return DAPP_GAS_LIMIT;
    }
}

/// @notice `MockIntentModule`, with gas limits of the test's choice.
contract MockIntentModuleWithLimits is MockIntentModule, MockGasLimits {
    constructor(
        address atlas,
        bool invert,
        GasLimits memory limits
    ) MockIntentModule(atlas, invert) MockGasLimits(limits) {}

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public view override returns (uint32) {
        return SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that the hooks share.
    function getDAppGasLimit() public view override returns (uint32) {
        return DAPP_GAS_LIMIT;
    }
}

/// @notice `MockObjectiveModule`, with gas limits of the test's choice.
/// @dev It cannot derive from that one, whose `getSolverGasLimit` is pure.
contract MockObjectiveModuleWithLimits is ObjectiveControl, MockGasLimits {
    constructor(
        address atlas,
        GasLimits memory limits
    ) ObjectiveControl(atlas, msg.sender, _flags()) MockGasLimits(limits) {}

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public view override returns (uint32) {
        return SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that the hooks share.
    function getDAppGasLimit() public view override returns (uint32) {
        return DAPP_GAS_LIMIT;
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
