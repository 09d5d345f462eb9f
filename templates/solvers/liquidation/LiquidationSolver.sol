// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ExpectedCallback} from "hardhat-atlas/contracts/kit/ExpectedCallback.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of the lending market.
interface ILiquidationSolverMarket {
    function liquidate(address borrower) external returns (uint256 seized);

    function positions(address borrower) external view returns (uint256 collateral, uint256 debt);

    function collateralToken() external view returns (address);

    function debtToken() external view returns (address);
}

/// @notice What the strategy needs of a Uniswap V2 pair.
interface ILiquidationSolverPool {
    function swap(uint256 amount0Out, uint256 amount1Out, address to, bytes calldata data) external;

    function token0() external view returns (address);

    function token1() external view returns (address);

    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 updatedAt);
}

/// @title LiquidationSolver
/// @notice Liquidates a position straight after the price update that sinks it. It needs no capital: a Uniswap V2
/// pool advances the debt, and is repaid from the seized collateral.
contract LiquidationSolver is GuardedSolver, ExpectedCallback {
    error PoolDoesNotMatch();

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: liquidates `borrower`. It takes no loan.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`.
    /// @param pool Trades the market's collateral against its debt token.
    /// @param exitPool Where to sell the profit for the bid token; zero keeps it as collateral. It may be `pool`.
    function liquidate(
        ILiquidationSolverMarket market,
        address borrower,
        ILiquidationSolverPool pool,
        ILiquidationSolverPool exitPool
    ) external onlySelf {
        // Both tokens pass through this contract, so their balances are noted before any arrives.
        address collateral = market.collateralToken();
        _watch(collateral);
        _watch(market.debtToken());

        _flashSwap(market, borrower, pool);

        if (address(exitPool) == address(0)) return;
        _send(collateral, address(exitPool), _gain(collateral));
        _swap(exitPool, collateral, address(this));
    }

    /// @notice The pool's callback, once it has advanced the debt.
    function uniswapV2Call(
        address sender,
        uint256 amount0,
        uint256 amount1,
        bytes calldata data
    ) external onlyExpectedCallback(sender) {
        (ILiquidationSolverMarket market, address borrower, uint256 owed) = abi.decode(
            data,
            (ILiquidationSolverMarket, address, uint256)
        );

        // Your logic goes here: your market's liquidation call, with its getters in the interface above. Move tokens
        // only with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        _approve(market.debtToken(), address(market), amount0 + amount1);
        market.liquidate(borrower);

        _send(market.collateralToken(), msg.sender, owed);
    }

    /// @dev Takes the whole debt from the pool, which then calls `uniswapV2Call`.
    function _flashSwap(
        ILiquidationSolverMarket market,
        address borrower,
        ILiquidationSolverPool pool
    ) private expectsCallback(address(pool)) {
        (, uint256 debt) = market.positions(borrower);
        bool debtIsFirst = pool.token0() == market.debtToken();
        if (!debtIsFirst && pool.token1() != market.debtToken()) revert PoolDoesNotMatch();
        if ((debtIsFirst ? pool.token1() : pool.token0()) != market.collateralToken()) revert PoolDoesNotMatch();
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        if (debtIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        bytes memory data = abi.encode(market, borrower, (1000 * debt * reserveIn) / (997 * (reserveOut - debt)) + 1);

        pool.swap(debtIsFirst ? debt : 0, debtIsFirst ? 0 : debt, address(this), data);
    }

    /// @dev Sells what `pool` was sent, at its 0.3% fee. Measuring it there allows for a token that takes a fee.
    function _swap(ILiquidationSolverPool pool, address tokenIn, address to) private {
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        bool inIsFirst = tokenIn == pool.token0();
        if (!inIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        uint256 afterFee = 997 * (IERC20(tokenIn).balanceOf(address(pool)) - reserveIn);
        uint256 out = (afterFee * reserveOut) / (1000 * reserveIn + afterFee);
        pool.swap(inIsFirst ? 0 : out, inIsFirst ? out : 0, to, "");
    }
}
