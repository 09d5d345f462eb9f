// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {InputSearch} from "./InputSearch.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";
import {UniswapV2Hop} from "./UniswapV2Swaps.sol";

/// @notice How an Aerodrome pool quotes. It swaps as a Uniswap V2 pair does.
interface IAerodromeQuotes {
    function getAmountOut(uint256 amountIn, address tokenIn) external view returns (uint256);
}

/// @notice Quotes and swaps in an Aerodrome pool, volatile or stable. A swap has no data.
library AerodromeHop {
    function run(PoolSwap memory swap) internal returns (uint256 quoted) {
        if (swap.exactOutput) quoted = InputSearch.find(swap, outputOf);
        else quoted = outputOf(swap, swap.tokenIn, swap.tokenOut, swap.amountIn);
        if (!swap.quoteOnly) UniswapV2Hop.trade(swap, quoted);
    }

    function outputOf(
        PoolSwap memory swap,
        address tokenIn,
        address,
        uint256 amountIn
    ) internal view returns (uint256) {
        return InputSearch.read(swap.pool, abi.encodeCall(IAerodromeQuotes.getAmountOut, (amountIn, tokenIn)));
    }
}

/// @notice Lets routes use Aerodrome's volatile and stable pools. Its Slipstream pools need `UniswapV3Swaps`.
abstract contract AerodromeSwaps is RouteSwaps {
    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.Aerodrome ? AerodromeHop.run(swap) : super._runSwap(swap);
    }
}
