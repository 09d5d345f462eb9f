// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {PoolKind, PoolSwap, RouteErrors} from "./PoolSwap.sol";
import {RouteCodec, RouteHop} from "./RouteCodec.sol";

/// @notice Works out each hop's amount, and has `run` swap it.
/// @dev It believes no pool: a hop's output is the growth of the contract's own balance. A hop spends only the route's
/// input and such outputs, so no route can reach anything else that the contract holds.
library RouteHops {
    /// @notice A route's hops. It reverts unless they lead from `tokenIn` to `tokenOut`.
    function hopsOf(
        bytes memory route,
        address tokenIn,
        address tokenOut
    ) internal pure returns (RouteHop[] memory hops) {
        hops = RouteCodec.decode(route, tokenIn);
        address reached = hops.length == 0 ? tokenIn : hops[hops.length - 1].swap.tokenOut;
        if (reached != tokenOut) revert RouteErrors.RouteEndsElsewhere(reached, tokenOut);
    }

    /// @notice Sells `amountIn`, and reverts unless `minOut` arrives.
    function sell(
        bytes memory route,
        address tokenIn,
        uint256 amountIn,
        address tokenOut,
        uint256 minOut,
        function(PoolSwap memory) internal returns (uint256) run
    ) internal returns (uint256 amountOut) {
        address pool = RouteCodec.onlyV3Pool(route, tokenOut);
        if (pool == address(0)) {
            amountOut = _sellHops(hopsOf(route, tokenIn, tokenOut), amountIn, run);
        } else {
            amountOut = _sellHop(
                PoolSwap(PoolKind.UniswapV3, false, false, pool, tokenIn, tokenOut, amountIn, 0, ""),
                run
            );
        }
        if (amountOut < minOut) revert RouteErrors.RouteOutputTooLow(amountOut, minOut);
    }

    /// @notice Buys `amountOut` of the last hop's token, and reverts if that takes more than `maxIn` of the first hop's.
    function buy(
        RouteHop[] memory hops,
        uint256 maxIn,
        uint256 amountOut,
        function(PoolSwap memory) internal returns (uint256) run
    ) internal returns (uint256 amountIn) {
        if (hops.length == 0) amountIn = amountOut;
        _planOutputs(hops, amountOut, run);
        for (uint256 i; i < hops.length; ++i) {
            PoolSwap memory swap = hops[i].swap;
            if (swap.amountOut == 0) continue;
            swap.amountIn = _left(hops, i, swap.tokenIn, maxIn);
            (uint256 heldIn, uint256 heldOut) = (_held(swap.tokenIn), _held(swap.tokenOut));
            run(swap);
            swap.amountIn = heldIn - _held(swap.tokenIn);
            swap.amountOut = _held(swap.tokenOut) - heldOut;
            if (swap.tokenIn == hops[0].swap.tokenIn) amountIn += swap.amountIn;
        }
        if (amountIn > maxIn) revert RouteErrors.RouteInputTooHigh(amountIn, maxIn);
        uint256 bought = _output(hops, amountIn);
        if (bought < amountOut) revert RouteErrors.RouteOutputTooLow(bought, amountOut);
    }

    /// @notice What `sell` would give, or zero if a pool cannot take its part.
    function quote(
        RouteHop[] memory hops,
        uint256 amountIn,
        function(PoolSwap memory) internal returns (uint256) run
    ) internal returns (uint256) {
        for (uint256 i; i < hops.length; ++i) {
            PoolSwap memory swap = hops[i].swap;
            swap.quoteOnly = true;
            swap.amountIn = _part(_left(hops, i, swap.tokenIn, amountIn), hops[i].inShare);
            swap.amountOut = swap.amountIn == 0 ? 0 : run(swap);
            if (swap.amountOut == 0 && swap.amountIn > 0) return 0;
        }
        return _output(hops, amountIn);
    }

    function _sellHops(
        RouteHop[] memory hops,
        uint256 amountIn,
        function(PoolSwap memory) internal returns (uint256) run
    ) private returns (uint256) {
        for (uint256 i; i < hops.length; ++i) {
            PoolSwap memory swap = hops[i].swap;
            swap.amountIn = _part(_left(hops, i, swap.tokenIn, amountIn), hops[i].inShare);
            swap.amountOut = _sellHop(swap, run);
        }
        return _output(hops, amountIn);
    }

    function _sellHop(
        PoolSwap memory swap,
        function(PoolSwap memory) internal returns (uint256) run
    ) private returns (uint256) {
        if (swap.amountIn == 0) return 0;
        uint256 held = _held(swap.tokenOut);
        run(swap);
        return _held(swap.tokenOut) - held;
    }

    /// @dev Sets each hop's output, from the last hop back. A hop that sells the route's own input needs no quote.
    function _planOutputs(
        RouteHop[] memory hops,
        uint256 amountOut,
        function(PoolSwap memory) internal returns (uint256) run
    ) private {
        for (uint256 i = hops.length; i > 0;) {
            PoolSwap memory swap = hops[--i].swap;
            swap.exactOutput = true;
            swap.amountOut = _part(_lacking(hops, i, amountOut), hops[i].outShare);
            if (swap.amountOut == 0 || swap.tokenIn == hops[0].swap.tokenIn) continue;
            swap.quoteOnly = true;
            swap.amountIn = run(swap);
            swap.quoteOnly = false;
            if (swap.amountIn == 0) revert RouteErrors.RouteOutputUnavailable(swap.pool, swap.amountOut);
        }
    }

    /// @dev What the route has of `token` after its first `count` hops.
    function _left(
        RouteHop[] memory hops,
        uint256 count,
        address token,
        uint256 amountIn
    ) private pure returns (uint256 left) {
        if (token == hops[0].swap.tokenIn) left = amountIn;
        for (uint256 i; i < count; ++i) {
            PoolSwap memory swap = hops[i].swap;
            if (swap.tokenIn == token) left -= swap.amountIn;
            if (swap.tokenOut == token) left += swap.amountOut;
        }
    }

    /// @dev What the hops after `index` and the route's end need of that hop's output token, and do not buy themselves.
    function _lacking(RouteHop[] memory hops, uint256 index, uint256 amountOut) private pure returns (uint256 lacking) {
        address token = hops[index].swap.tokenOut;
        if (token == hops[hops.length - 1].swap.tokenOut) lacking = amountOut;
        for (uint256 i = hops.length - 1; i > index; --i) {
            PoolSwap memory swap = hops[i].swap;
            if (swap.tokenOut == token) lacking -= swap.amountOut;
            if (swap.tokenIn == token) lacking += swap.amountIn;
        }
    }

    function _output(RouteHop[] memory hops, uint256 amountIn) private pure returns (uint256) {
        return hops.length == 0 ? amountIn : _left(hops, hops.length, hops[hops.length - 1].swap.tokenOut, amountIn);
    }

    function _part(uint256 amount, uint256 share) private pure returns (uint256) {
        if (share == 0) return amount;
        return (amount >> 128) * share + ((uint128(amount) * share) >> 128);
    }

    function _held(address token) private view returns (uint256) {
        return IERC20(token).balanceOf(address(this));
    }
}
