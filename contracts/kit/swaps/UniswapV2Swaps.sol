// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IV2Swaps} from "../../interfaces/IUniswap.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice Quotes and swaps in a Uniswap V2 pair. A swap's data is the fee in basis points.
library UniswapV2Hop {
    uint256 private constant BPS = 10_000;

    function run(PoolSwap memory swap) internal returns (uint256 quoted) {
        quoted = quote(swap);
        if (!swap.quoteOnly) trade(swap, quoted);
    }

    function quote(PoolSwap memory swap) internal view returns (uint256) {
        (uint256 reserveIn, uint256 reserveOut, ) = IV2Swaps(swap.pool).getReserves();
        if (swap.tokenIn > swap.tokenOut) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        uint256 kept = BPS - abi.decode(swap.data, (uint16));
        if (swap.exactOutput) {
            if (swap.amountOut >= reserveOut) return 0;
            return (reserveIn * swap.amountOut * BPS) / ((reserveOut - swap.amountOut) * kept) + 1;
        }
        if (reserveIn == 0 || swap.amountIn > type(uint112).max - reserveIn) return 0;
        return (swap.amountIn * kept * reserveOut) / (reserveIn * BPS + swap.amountIn * kept);
    }

    /// @notice Pays first and then takes the output, as Aerodrome's pools expect too.
    function trade(PoolSwap memory swap, uint256 quoted) internal {
        (uint256 amountIn, uint256 amountOut) = (swap.amountIn, quoted);
        if (swap.exactOutput) (amountIn, amountOut) = (PoolPayments.checkedInput(swap, quoted), swap.amountOut);
        // The pool would refuse. The route's minimum decides whether it can do without this hop.
        if (amountOut == 0) return;
        PoolPayments.send(swap.tokenIn, swap.pool, amountIn);
        uint256 amount0 = swap.tokenIn < swap.tokenOut ? 0 : amountOut;
        IV2Swaps(swap.pool).swap(amount0, amountOut - amount0, address(this), "");
    }
}

/// @notice Lets routes use the pairs of Uniswap V2 and its forks.
abstract contract UniswapV2Swaps is RouteSwaps {
    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.UniswapV2 ? UniswapV2Hop.run(swap) : super._runSwap(swap);
    }
}
