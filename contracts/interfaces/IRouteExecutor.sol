// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice A contract that runs routes from `encodeRoute` for its caller, who has just transferred the input to it.
interface IRouteExecutor {
    /// @notice Sells `amountIn`, and sends the caller the output. It reverts if that is under `minOut`.
    function sell(
        bytes calldata route,
        address tokenIn,
        uint256 amountIn,
        address tokenOut,
        uint256 minOut
    ) external returns (uint256 amountOut);

    /// @notice Buys `amountOut` for at most `maxIn`, and sends the caller the output and the rest of the input.
    function buy(
        bytes calldata route,
        address tokenIn,
        uint256 maxIn,
        address tokenOut,
        uint256 amountOut
    ) external returns (uint256 amountIn);

    /// @notice What `sell` would give, or zero. It needs no funds, and changes nothing.
    function quote(bytes calldata route, address tokenIn, uint256 amountIn) external returns (uint256 amountOut);

    /// @notice The best input for a route from `token` back to it, and its profit. It needs no funds, and changes nothing.
    function sizeRoundTrip(
        bytes calldata route,
        address token,
        uint256 maxIn,
        uint256 maxQuotes
    ) external returns (uint256 amountIn, uint256 profit);
}
