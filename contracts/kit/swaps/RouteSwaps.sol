// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolSwap, RouteErrors} from "./PoolSwap.sol";
import {RoundTrips} from "./RoundTrips.sol";
import {RouteCodec} from "./RouteCodec.sol";
import {RouteHops} from "./RouteHops.sol";

/// @notice Swaps the contract's own tokens along a route from `encodeRoute`. Inherit one mixin for each kind of pool.
/// @dev Whatever a route says, it spends no more than the given input, no other token, and leaves no allowance. But
/// whoever chooses the route and its limit can take that input, so guard the functions that call these.
abstract contract RouteSwaps {
    /// @notice Sells exactly `amountIn`, and reverts unless at least `minOut` arrives. A split keeps its proportions.
    function _sellAlong(
        bytes memory route,
        address tokenIn,
        uint256 amountIn,
        address tokenOut,
        uint256 minOut
    ) internal returns (uint256 amountOut) {
        return RouteHops.sell(route, tokenIn, amountIn, tokenOut, minOut, _runSwap);
    }

    /// @notice Buys `amountOut`, and reverts if that takes more than `maxIn`.
    /// @dev Curve pools and adapters cannot be asked for an output, so they may deliver about a billionth more.
    function _buyAlong(
        bytes memory route,
        address tokenIn,
        uint256 maxIn,
        address tokenOut,
        uint256 amountOut
    ) internal returns (uint256 amountIn) {
        return RouteHops.buy(RouteHops.hopsOf(route, tokenIn, tokenOut), maxIn, amountOut, _runSwap);
    }

    /// @notice What `_sellAlong` would give, or zero if a pool cannot take its part. It needs no funds.
    function _quoteAlong(bytes memory route, address tokenIn, uint256 amountIn) internal returns (uint256 amountOut) {
        return RouteHops.quote(RouteCodec.decode(route, tokenIn), amountIn, _runSwap);
    }

    /// @notice The input of at most `maxIn` at which a route from `token` back to it earns the most, and what it earns
    /// before gas. Both are zero if nothing pays.
    /// @param maxQuotes Bounds the gas: how often the route may be quoted. The search also ends before the gas does.
    /// If that is after two quotes, the input is an estimate, and the profit is that of the better quote.
    function _sizeRoundTrip(
        bytes memory route,
        address token,
        uint256 maxIn,
        uint256 maxQuotes
    ) internal returns (uint256 amountIn, uint256 profit) {
        return RoundTrips.size(RouteHops.hopsOf(route, token, token), maxIn, maxQuotes, _runSwap);
    }

    /// @dev Each mixin carries out the swaps of its kind, and passes the others on.
    /// @return The quote, if `swap.quoteOnly`.
    function _runSwap(PoolSwap memory swap) internal virtual returns (uint256) {
        revert RouteErrors.RouteKindNotSupported(uint8(swap.kind));
    }
}
