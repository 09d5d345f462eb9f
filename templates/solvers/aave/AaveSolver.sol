// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {BatchLiquidator} from "hardhat-atlas/contracts/kit/BatchLiquidator.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of Aave's pool.
interface IAaveSolverPool {
    function flashLoanSimple(address to, address token, uint256 amount, bytes calldata data, uint16 referral) external;

    function liquidationCall(address collateral, address debt, address borrower, uint256 limit, bool aTokens) external;

    function getReserveVariableDebtToken(address token) external view returns (address);

    function getUserAccountData(
        address borrower
    ) external view returns (uint256, uint256, uint256, uint256, uint256, uint256 health);
}

/// @title AaveSolver
/// @notice Liquidates positions on Aave straight after the price update that sinks them. It needs no capital: Aave lends
/// the debt token, and is repaid from the seized collateral. The profit ends up in WETH, which pays a native bid.
/// @dev `solverOp.data` is a call to `runSteps`, through `withLimits`. The steps are a `liquidate` for each pair of
/// tokens, and then a `sellGain` for each collateral that is left over.
contract AaveSolver is BatchLiquidator {
    /// @notice Positions of one pair of tokens, which share a loan and a swap.
    /// @dev `route` leads from `collateral` to `debt`, and is empty if they are the same.
    struct Batch {
        IAaveSolverPool pool;
        address collateral;
        address debt;
        Target[] targets;
        bytes route;
    }

    uint256 private constant HEALTHY = 1e18;

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice A step: borrows what the targets that are still under owe, each up to its limit, and liquidates them.
    function liquidate(Batch memory batch) external onlySelf expectsCallback(address(batch.pool)) {
        // Both tokens pass through this contract, so their balances are noted before any arrives.
        _watch(batch.collateral);
        _watch(batch.debt);

        IERC20 debts = IERC20(batch.pool.getReserveVariableDebtToken(batch.debt));
        uint256 loan;
        for (uint256 i; i < batch.targets.length; ++i) {
            Target memory target = batch.targets[i];
            (, , , , , uint256 health) = batch.pool.getUserAccountData(target.borrower);
            if (health < HEALTHY) loan += Math.min(target.limit, debts.balanceOf(target.borrower));
        }
        if (loan == 0) revert NothingToLiquidate();
        batch.pool.flashLoanSimple(address(this), batch.debt, loan, msg.data[4:], 0);
    }

    /// @notice Aave's callback, once it has lent the debt token. It takes the loan and its premium back afterwards.
    function executeOperation(
        address,
        uint256,
        uint256 premium,
        address initiator,
        bytes calldata data
    ) external onlyExpectedCallback(initiator) returns (bool) {
        Batch memory batch = abi.decode(data, (Batch));
        uint256 due = _held(batch.debt) + premium;
        uint256 collateralBefore = _held(batch.collateral);

        // Your logic goes here. Move tokens only with `_send` and `_approve`: the guards cannot see a token that leaves
        // in another way. They take this approval back when the strategy ends.
        _approve(batch.debt, msg.sender, type(uint256).max);
        _liquidateEach(batch);

        uint256 seized = _held(batch.collateral) - collateralBefore;
        _swap(batch.route, batch.collateral, seized, batch.debt, _excess(due, _held(batch.debt)));
        return true;
    }

    /// @dev Aave takes no more than its close factor allows. If it refuses every target, this reverts with the last reason.
    function _liquidateEach(Batch memory batch) private {
        bool anyLiquidated;
        bytes memory lastReason;
        for (uint256 i; i < batch.targets.length; ++i) {
            Target memory target = batch.targets[i];
            try batch.pool.liquidationCall(batch.collateral, batch.debt, target.borrower, target.limit, false) {
                anyLiquidated = true;
            } catch (bytes memory reason) {
                lastReason = reason;
                emit PositionSkipped(target.borrower, reason);
            }
        }
        Address.verifyCallResult(anyLiquidated, lastReason);
    }
}
