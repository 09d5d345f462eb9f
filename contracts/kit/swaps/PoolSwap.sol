// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The kinds of pool, in the order in which `encodeRoute` numbers them.
enum PoolKind {
    UniswapV2,
    UniswapV3,
    Adapter,
    PancakeV3,
    UniswapV4,
    Aerodrome,
    BalancerV2,
    BalancerV3,
    Curve
}

/// @notice One hop of a route: a swap in one pool, or a quote for it.
/// @param exactOutput Whether to buy `amountOut` for at most `amountIn`. Otherwise it sells exactly `amountIn`.
/// @param quoteOnly Whether only to work out the other amount, which is zero if the pool cannot do the whole swap.
/// @param data What the pool's kind needs besides its address.
struct PoolSwap {
    PoolKind kind;
    bool exactOutput;
    bool quoteOnly;
    address pool;
    address tokenIn;
    address tokenOut;
    uint256 amountIn;
    uint256 amountOut;
    bytes data;
}

/// @notice The errors of a route.
library RouteErrors {
    error RouteMalformed();
    /// @notice The contract does not inherit the mixin of this `PoolKind`.
    error RouteKindNotSupported(uint8 kind);
    error RouteStartsElsewhere(address start, address wanted);
    error RouteEndsElsewhere(address reached, address wanted);
    error RouteOutputTooLow(uint256 amountOut, uint256 minOut);
    error RouteInputTooHigh(uint256 amountIn, uint256 maxIn);
    /// @notice No input buys `amountOut` from this pool.
    error RouteOutputUnavailable(address pool, uint256 amountOut);
    /// @notice The caller is not the pool being swapped with, or it asks for another amount, as one that ran dry does.
    error RoutePaymentNotDue(address caller, uint256 amount);
    /// @notice The route names a token for the native coin that does not unwrap to it.
    error RouteTokenNotWrapped(address token);
}
