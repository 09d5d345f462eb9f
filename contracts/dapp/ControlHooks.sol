// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AtlasErrors} from "../types/AtlasErrors.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Everything that a module overrides.
/// @dev The internal hooks run by delegatecall in the user's environment: `address(this)`, balances and storage are
/// the environment's. Use immutables, or call `CONTROL` for the module's own state.
abstract contract ControlHooks {
    uint32 internal constant DEFAULT_SOLVER_GAS_LIMIT = 1_000_000;
    uint32 internal constant DEFAULT_DAPP_GAS_LIMIT = 2_000_000;
    uint24 internal constant DEFAULT_BUNDLER_SURCHARGE_RATE = 1_000;

    /// @notice The token that solvers bid in; zero for the native token.
    function getBidFormat(UserOperation calldata userOp) public view virtual returns (address bidToken);

    /// @notice What a bid is worth, for auctioneers that rank bids off chain.
    function getBidValue(SolverOperation calldata solverOp) public view virtual returns (uint256);

    /// @notice The most gas that one solver gets, its two hooks included.
    function getSolverGasLimit() public view virtual returns (uint32) {
        return DEFAULT_SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that preOps and allocateValue share.
    function getDAppGasLimit() public view virtual returns (uint32) {
        return DEFAULT_DAPP_GAS_LIMIT;
    }

    /// @notice The bundler's share on top of gas, in parts of 10,000.
    function getBundlerSurchargeRate() public view virtual returns (uint24) {
        return DEFAULT_BUNDLER_SURCHARGE_RATE;
    }

    /// @notice Reverts to refuse a user operation. Runs first inside preOps, so only with `requirePreOps`.
    function _checkUserOperation(UserOperation memory) internal virtual {}

    /// @notice Runs before the user's call, with `requirePreOps`. Returns the data for `trackPreOpsReturnData`.
    function _preOpsCall(UserOperation calldata) internal virtual returns (bytes memory) {
        revert AtlasErrors.NotImplemented();
    }

    /// @notice Runs before each solver, with `requirePreSolver`. Gets the tracked data.
    function _preSolverCall(SolverOperation calldata, bytes calldata) internal virtual {
        revert AtlasErrors.NotImplemented();
    }

    /// @notice Runs after each solver, with `requirePostSolver`. Gets the tracked data.
    function _postSolverCall(SolverOperation calldata, bytes calldata) internal virtual {
        revert AtlasErrors.NotImplemented();
    }

    /// @notice Hands out the bid. Runs with or without a winner; native tokens that it leaves behind go to Atlas.
    function _allocateValueCall(bool solved, address bidToken, uint256 bidAmount, bytes calldata data) internal virtual;
}
