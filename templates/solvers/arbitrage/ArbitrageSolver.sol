// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of a Uniswap V2 pair.
interface IArbitrageSolverPool {
    function swap(uint256 amount0Out, uint256 amount1Out, address to, bytes calldata data) external;

    function token0() external view returns (address);

    function token1() external view returns (address);

    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 updatedAt);
}

/// @title ArbitrageSolver
/// @notice Buys a token with WETH in one Uniswap V2 pool and sells it in another, on a loan from Atlas.
/// @dev The profit is WETH, so it can bid in the native token or in WETH. It gives no approvals and has no callback.
contract ArbitrageSolver is GuardedSolver {
    error PoolsDoNotMatch();

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: spends the whole loan in `buyPool`, where the token is cheap, and sells in `sellPool`.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`. The loan arrives as `msg.value`.
    function arbitrage(IArbitrageSolverPool buyPool, IArbitrageSolverPool sellPool) external payable onlySelf {
        address token = _tokenOf(buyPool);
        if (buyPool == sellPool || token != _tokenOf(sellPool)) revert PoolsDoNotMatch();
        _wrap(msg.value);

        // Your logic goes here, for other venues or more hops. Each pool pays straight into the next. Move tokens only
        // with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        _send(WETH_ADDRESS, address(buyPool), msg.value);
        _swap(buyPool, WETH_ADDRESS, address(sellPool));
        _swap(sellPool, token, address(this));
    }

    /// @dev Sells what `pool` was sent, at its 0.3% fee. Measuring it there allows for a token that takes a fee.
    function _swap(IArbitrageSolverPool pool, address tokenIn, address to) private {
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        bool inIsFirst = tokenIn == pool.token0();
        if (!inIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        uint256 afterFee = 997 * (IERC20(tokenIn).balanceOf(address(pool)) - reserveIn);
        uint256 out = (afterFee * reserveOut) / (1000 * reserveIn + afterFee);
        pool.swap(inIsFirst ? 0 : out, inIsFirst ? out : 0, to, "");
    }

    /// @dev What the pool trades against WETH.
    function _tokenOf(IArbitrageSolverPool pool) private view returns (address) {
        (address first, address second) = (pool.token0(), pool.token1());
        if (first != WETH_ADDRESS && second != WETH_ADDRESS) revert PoolsDoNotMatch();
        return first == WETH_ADDRESS ? second : first;
    }
}
