// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The step that a metacall has reached.
enum ExecutionPhase {
    Uninitialized,
    PreOps,
    UserOperation,
    PreSolver,
    SolverOperation,
    PostSolver,
    AllocateValue,
    FullyLocked
}
