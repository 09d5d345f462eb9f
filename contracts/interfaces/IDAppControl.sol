// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig, DAppConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice A module, as Atlas and clients see it.
/// @dev The four hooks run by delegatecall in an execution environment, so the module's storage is out of their reach.
interface IDAppControl {
    /// @notice Runs before the user's call, with `requirePreOps`.
    /// @return The data that later hooks get with `trackPreOpsReturnData`.
    function preOpsCall(UserOperation calldata userOp) external payable returns (bytes memory);

    /// @notice Runs before each solver, with `requirePreSolver`. A revert fails that solver alone.
    function preSolverCall(SolverOperation calldata solverOp, bytes calldata returnData) external payable;

    /// @notice Runs after each solver, with `requirePostSolver`. A revert fails that solver alone.
    function postSolverCall(SolverOperation calldata solverOp, bytes calldata returnData) external payable;

    /// @notice Runs last, with or without a winner. Native tokens that it leaves in the environment go to Atlas.
    function allocateValueCall(bool solved, address bidToken, uint256 bidAmount, bytes calldata data) external;

    /// @notice Offers governance to another account. Only governance may call.
    function transferGovernance(address newGovernance) external;

    /// @notice Accepts the offer of `transferGovernance`, and takes the old account's place among the signatories.
    function acceptGovernance() external;

    /// @notice The flags, bid token and limits that apply to a user operation.
    function getDAppConfig(UserOperation calldata userOp) external view returns (DAppConfig memory dConfig);

    /// @notice The flags by name.
    function getCallConfig() external view returns (CallConfig memory);

    /// @notice The token that solvers bid in; zero for the native token.
    function getBidFormat(UserOperation calldata userOp) external view returns (address bidToken);

    /// @notice What a bid is worth, for auctioneers that rank bids off chain.
    function getBidValue(SolverOperation calldata solverOp) external view returns (uint256);

    /// @notice The most gas that one solver gets, its two hooks included.
    function getSolverGasLimit() external view returns (uint32);

    /// @notice The gas that preOps and allocateValue share.
    function getDAppGasLimit() external view returns (uint32);

    /// @notice The bundler's share on top of gas, in parts of 10,000.
    function getBundlerSurchargeRate() external view returns (uint24);

    /// @notice The account that manages the module's signatories.
    function getDAppSignatory() external view returns (address);

    /// @notice The module's owner.
    function governance() external view returns (address);

    /// @notice Who has been offered governance.
    function pendingGovernance() external view returns (address);

    /// @notice The `userNoncesSequential` flag.
    function requireSequentialUserNonces() external view returns (bool isSequential);

    /// @notice The `dappNoncesSequential` flag.
    function requireSequentialDAppNonces() external view returns (bool isSequential);

    /// @notice The `delegateUser` flag.
    function userDelegated() external view returns (bool delegated);

    /// @notice The packed flags.
    function CALL_CONFIG() external view returns (uint32);

    /// @notice The Atlas that the module answers to.
    function ATLAS() external view returns (address);

    /// @notice That Atlas's verification contract.
    function ATLAS_VERIFICATION() external view returns (address);

    /// @notice The module's own address, also inside a hook, where `address(this)` is the environment.
    function CONTROL() external view returns (address);

    /// @notice The address that holds this code.
    function SOURCE() external view returns (address);
}
