// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Carries out the hops of a custom quote source.
interface IRouteAdapter {
    /// @notice Swaps `amountIn`, which has just been transferred to the adapter, and sends the output to the caller.
    function swap(address tokenIn, address tokenOut, uint256 amountIn, bytes calldata data) external;
}
