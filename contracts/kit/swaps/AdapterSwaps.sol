// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IRouteAdapter} from "../../interfaces/IRouteAdapter.sol";
import {InputSearch} from "./InputSearch.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice An adapter that can be quoted on chain, which exact outputs and sizing need.
interface IQuotingAdapter is IRouteAdapter {
    /// @notice What `swap` would pay for `amountIn`.
    function quote(
        address tokenIn,
        address tokenOut,
        uint256 amountIn,
        bytes calldata data
    ) external view returns (uint256 amountOut);
}

/// @notice Quotes and swaps through an `IRouteAdapter`, which gets the swap's data.
library AdapterHop {
    function run(PoolSwap memory swap) internal returns (uint256) {
        uint256 amountIn = swap.amountIn;
        if (swap.exactOutput) amountIn = InputSearch.find(swap, _outputOf);
        if (swap.quoteOnly) return swap.exactOutput ? amountIn : _outputOf(swap, swap.tokenIn, swap.tokenOut, amountIn);
        trade(swap, PoolPayments.checkedInput(swap, amountIn));
        return 0;
    }

    function trade(PoolSwap memory swap, uint256 amountIn) internal {
        PoolPayments.send(swap.tokenIn, swap.pool, amountIn);
        IRouteAdapter(swap.pool).swap(swap.tokenIn, swap.tokenOut, amountIn, swap.data);
    }

    function _outputOf(
        PoolSwap memory swap,
        address from,
        address to,
        uint256 amountIn
    ) private view returns (uint256) {
        return InputSearch.read(swap.pool, abi.encodeCall(IQuotingAdapter.quote, (from, to, amountIn, swap.data)));
    }
}

/// @notice Lets routes use adapters, such as that of a market maker's signed quotes.
abstract contract AdapterSwaps is RouteSwaps {
    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.Adapter ? AdapterHop.run(swap) : super._runSwap(swap);
    }
}
