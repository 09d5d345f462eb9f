// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The one function that Atlas calls on a solver.
interface ISolverContract {
    /// @notice Does the solver's work, pays the bid to the environment and calls `reconcile` on Atlas.
    /// @dev Anyone can sign an operation that names this contract, so check both the caller and `solverOpFrom`.
    /// @param forwardedData The module's tracked data with `forwardReturnData`, else empty.
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata forwardedData
    ) external payable;
}
