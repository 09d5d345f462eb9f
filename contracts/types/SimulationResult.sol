// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice How far a simulated metacall got.
enum Result {
    Unknown,
    VerificationSimFail,
    PreOpsSimFail,
    UserOpSimFail,
    SolverSimFail,
    AllocateValueSimFail,
    SimulationPassed
}
