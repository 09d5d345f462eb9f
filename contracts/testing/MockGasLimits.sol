// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {MockIntentModule} from "./MockIntentModule.sol";
import {MockModule} from "./MockModule.sol";
import {MockObjectiveModule} from "./MockObjectiveModule.sol";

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
contract MockObjectiveModuleWithLimits is MockObjectiveModule, MockGasLimits {
    constructor(address atlas, GasLimits memory limits) MockObjectiveModule(atlas) MockGasLimits(limits) {}

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public view override returns (uint32) {
        return SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that the hooks share.
    function getDAppGasLimit() public view override returns (uint32) {
        return DAPP_GAS_LIMIT;
    }
}
