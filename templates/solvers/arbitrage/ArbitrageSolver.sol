// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IRouteExecutor} from "hardhat-atlas/contracts/interfaces/IRouteExecutor.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";
import {ProfitSharing} from "hardhat-atlas/contracts/kit/ProfitSharing.sol";
import {RouteExecutorCode} from "hardhat-atlas/contracts/kit/RouteExecutorCode.sol";

/// @title ArbitrageSolver
/// @notice Buys a token with WETH in one pool and sells it in another, of any two kinds, on a loan from Atlas. Hints
/// hide the user's swap, so it finds the direction and the size on chain, and pays a share of what it earned.
/// @dev The profit is WETH, so it can bid in the native token or in WETH. It gives no approvals and has no callback.
contract ArbitrageSolver is ProfitSharing {
    /// @dev The direction is tried with this fraction of the loan.
    uint256 private constant TRIAL = 4_096;
    uint256 private constant MAX_QUOTES = 10;
    /// @dev The gas for transfers and for ending the turn.
    uint256 private constant CLOSING_GAS = 230_000;

    /// @notice Quotes and swaps in every kind of pool. It holds only what one trade sends it.
    IRouteExecutor public immutable EXECUTOR = RouteExecutorCode.deploy();

    error NoPriceGap();
    error TooLittleGasToSize(uint256 gas, uint256 needed);

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: trades the best amount, up to the loan, in whichever direction pays.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`. The loan arrives as `msg.value`.
    /// @param routes From `encodeRoute`: a way from WETH back to WETH, and the same way in reverse.
    /// @param share How much of the profit above `reserve` to pay, in parts of 10,000, if that is more than the bid.
    function arbitrage(bytes[2] calldata routes, uint256 share, uint256 reserve) external payable onlySelf {
        (bytes calldata route, uint256 amountIn) = _findTrade(routes);
        if (amountIn == 0) revert NoPriceGap();
        _wrap(amountIn);

        // Your logic goes here. Move tokens only with `_send` and `_approve`: the guards cannot see a token that leaves
        // in another way.
        _send(WETH_ADDRESS, address(EXECUTOR), amountIn);
        uint256 amountOut = EXECUTOR.sell(route, WETH_ADDRESS, amountIn, WETH_ADDRESS, amountIn);

        _offerShare(amountOut - amountIn, reserve, share);
    }

    /// @dev The search gets the gas that the trade will not need.
    function _findTrade(bytes[2] calldata routes) private returns (bytes calldata route, uint256 amountIn) {
        uint256 trial = msg.value / TRIAL;
        uint256 quoteGas = gasleft();
        route = EXECUTOR.quote(routes[0], WETH_ADDRESS, trial) > trial ? routes[0] : routes[1];
        quoteGas -= gasleft();

        uint256 gas = _excess(gasleft(), CLOSING_GAS + (3 * quoteGas) / 2);
        if (gas < 2 * quoteGas) revert TooLittleGasToSize(gas, 2 * quoteGas);
        (amountIn, ) = EXECUTOR.sizeRoundTrip{gas: gas}(route, WETH_ADDRESS, msg.value, MAX_QUOTES);
    }
}
