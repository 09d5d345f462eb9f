// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Objective, ObjectiveRun, Plan, Policy} from "./ObjectiveTypes.sol";

/// @notice What any contract can ask about the plan that is running. Outside a run, all but `isRunning` revert.
interface IObjectiveBoard {
    error NoRun();
    error NoSuchHint(string key);
    error ReturnNotExposed(uint256 call);
    error ReturnNotKnown(uint256 call);
    error DemandNotMet(address to, uint256 value, bytes data);

    /// @notice Whether a plan is running.
    function isRunning() external view returns (bool);

    /// @notice Whose plan it is, and its current step.
    function currentRun() external view returns (ObjectiveRun memory);

    /// @notice Whether the plan has a hint of this name.
    function hasHint(string calldata key) external view returns (bool);

    /// @notice A hint. The solver chose it, and nobody has checked it unless the run has a validator.
    function hint(string calldata key) external view returns (bytes memory);

    /// @notice What a call marked `exposeReturn` returned. Until it has, this is the solver's claim, which is safe to
    /// act on: if the call returns anything else, the whole run is undone.
    function exposedReturn(uint256 call) external view returns (bytes memory);

    /// @notice Reverts unless a later step is a call of the user's with exactly this target, value and data.
    /// @dev That call then succeeds, or the whole run is undone. One call meets any number of demands for it.
    function demandLater(address to, uint256 value, bytes calldata data) external view;
}

/// @notice What the other contracts need of an objective module.
interface IObjectiveModule {
    /// @notice The module's board.
    function BOARD() external view returns (address);

    /// @notice What governance demands of an app's objectives.
    function policyOf(bytes32 appId) external view returns (Policy memory);
}

/// @notice Judges a plan before its first step. The board calls it, and can be read meanwhile.
interface IApproverBefore {
    /// @notice Anything but true fails the solver. If this changes state, check that the board is the caller.
    function approveBefore(Objective calldata objective, Plan calldata plan) external returns (bool);
}

/// @notice Judges a plan after its last step. The board calls it, and can be read meanwhile.
interface IApproverAfter {
    /// @notice Anything but true fails the solver. If this changes state, check that the board is the caller.
    /// @param returned What each call really returned, exposed or not, by its index. Empty for one that was skipped.
    function approveAfter(
        Objective calldata objective,
        Plan calldata plan,
        bytes[] calldata returned
    ) external returns (bool);
}

/// @notice The one function through which a solver's steps run.
interface IObjectiveSolver {
    /// @notice The board calls this for each of the solver's steps, before Atlas calls `atlasSolverCall`.
    /// @param solverOpFrom Who signed the plan. Anyone may name any contract as their solver.
    function objectiveStep(address solverOpFrom, bytes calldata data) external;
}
