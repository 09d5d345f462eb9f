// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTracker} from "../types/EscrowTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The account in which one module's hooks run for one user. The five wrappers answer only Atlas.
interface IExecutionEnvironment {
    /// @notice Runs the preOps hook and returns its decoded bytes.
    function preOpsWrapper(UserOperation calldata userOp) external returns (bytes memory);

    /// @notice Makes the user's call and returns its raw return data.
    function userWrapper(UserOperation calldata userOp) external payable returns (bytes memory returnData);

    /// @notice Runs the preSolver hook if it is required, and takes the opening reading of the bid token.
    function solverPreTryCatch(
        uint256 bidAmount,
        SolverOperation calldata solverOp,
        bytes calldata returnData
    ) external payable returns (SolverTracker memory solverTracker);

    /// @notice Runs the postSolver hook if it is required, and checks the bid. The result holds the measured bid.
    function solverPostTryCatch(
        SolverOperation calldata solverOp,
        bytes calldata returnData,
        SolverTracker memory solverTracker
    ) external payable returns (SolverTracker memory);

    /// @notice Runs the allocateValue hook, then contributes the whole native balance to Atlas.
    function allocateValue(bool solved, address bidToken, uint256 bidAmount, bytes calldata allocateData) external;

    /// @notice Sends tokens to the user, who must be the caller, outside a metacall.
    function withdrawERC20(address token, uint256 amount) external;

    /// @notice Sends native tokens to the user, who must be the caller, outside a metacall.
    function withdrawEther(uint256 amount) external;

    /// @notice Atlas's address.
    function getEscrow() external view returns (address);

    /// @notice The user that this environment belongs to.
    function getUser() external pure returns (address user);

    /// @notice The module that this environment belongs to.
    function getControl() external pure returns (address control);

    /// @notice The packed flags that this environment was made for.
    function getConfig() external pure returns (uint32 config);
}
