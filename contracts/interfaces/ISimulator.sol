// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppOperation} from "../types/DAppOperation.sol";
import {Result} from "../types/SimulationResult.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Runs metacalls and undoes them. Meant for `eth_call`.
/// @dev A simulation's third result is the `ValidCallsResult` or the last solver's bitmap, by its `Result`.
interface ISimulator {
    /// @notice Succeeds if the operation gets past the user's call, with no solvers.
    function simUserOperation(
        UserOperation calldata userOp
    ) external payable returns (bool success, Result simResult, uint256);

    /// @notice Succeeds if the one solver wins and the metacall settles.
    function simSolverCall(
        UserOperation calldata userOp,
        SolverOperation calldata solverOp,
        DAppOperation calldata dAppOp
    ) external payable returns (bool success, Result simResult, uint256);

    /// @notice Succeeds if any solver wins and the metacall settles.
    function simSolverCalls(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        DAppOperation calldata dAppOp
    ) external payable returns (bool success, Result simResult, uint256);

    /// @notice The gas limit to send the metacall with.
    function estimateMetacallGasLimit(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external view returns (uint256);

    /// @notice The most that a solver pays for gas if it wins, in wei at its own fee cap.
    function estimateMaxSolverWinGasCharge(
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) external view returns (uint256);

    /// @notice The Atlas that simulations run on.
    function atlas() external view returns (address);
}
