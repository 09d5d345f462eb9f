// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// The few Uniswap functions that routes call. The names differ from Uniswap's own, so that a project can hold both.

interface IV2Pairs {
    function getPair(address tokenA, address tokenB) external view returns (address);
}

interface IV2Swaps {
    function swap(uint256 amount0Out, uint256 amount1Out, address to, bytes calldata data) external;

    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 updatedAt);
}

interface IV3Pools {
    function getPool(address tokenA, address tokenB, uint24 fee) external view returns (address);
}

interface IV3Swaps {
    function swap(
        address recipient,
        bool zeroForOne,
        int256 amountSpecified,
        uint160 sqrtPriceLimitX96,
        bytes calldata data
    ) external returns (int256 amount0, int256 amount1);
}
