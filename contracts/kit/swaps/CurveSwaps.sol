// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {InputSearch} from "./InputSearch.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice What routes call on a Curve stable pool. The old ones return nothing from `exchange`.
interface ICurveSwaps {
    function exchange(int128 i, int128 j, uint256 dx, uint256 minDy) external payable;

    function get_dy(int128 i, int128 j, uint256 dx) external view returns (uint256);
}

/// @notice Quotes and swaps in a Curve stable pool.
/// @dev A swap's data is the coin index of the token with the lower address, that of the other, and the one of them
/// that stands for the native coin, or zero.
library CurveHop {
    function run(PoolSwap memory swap) internal returns (uint256) {
        uint256 amountIn = swap.amountIn;
        if (swap.exactOutput) amountIn = InputSearch.find(swap, outputOf);
        if (swap.quoteOnly) return swap.exactOutput ? amountIn : outputOf(swap, swap.tokenIn, swap.tokenOut, amountIn);
        _trade(swap, PoolPayments.checkedInput(swap, amountIn));
        return 0;
    }

    /// @dev An old pool's `get_dy` can promise one unit more than `exchange` pays, so this gives one less.
    function outputOf(
        PoolSwap memory swap,
        address from,
        address to,
        uint256 amountIn
    ) internal view returns (uint256) {
        (int128 i, int128 j, ) = coinsOf(swap.data, from, to);
        uint256 output = InputSearch.read(swap.pool, abi.encodeCall(ICurveSwaps.get_dy, (i, j, amountIn)));
        return output == 0 ? 0 : output - 1;
    }

    function coinsOf(bytes memory data, address from, address to) internal pure returns (int128 i, int128 j, address) {
        address wrapper;
        (i, j, wrapper) = abi.decode(data, (int128, int128, address));
        return from < to ? (i, j, wrapper) : (j, i, wrapper);
    }

    function _trade(PoolSwap memory swap, uint256 amountIn) private {
        (int128 i, int128 j, address wrapper) = coinsOf(swap.data, swap.tokenIn, swap.tokenOut);
        bool nativeIn = swap.tokenIn == wrapper;
        uint256 held = address(this).balance;
        if (nativeIn) PoolPayments.unwrap(wrapper, amountIn);
        else PoolPayments.allow(swap.tokenIn, swap.pool, amountIn);
        ICurveSwaps(swap.pool).exchange{value: nativeIn ? amountIn : 0}(i, j, amountIn, 0);
        if (!nativeIn) PoolPayments.revoke(swap.tokenIn, swap.pool);
        if (swap.tokenOut == wrapper) PoolPayments.wrapGain(wrapper, held);
    }
}

/// @notice Lets routes use Curve's stable pools. For pools of the native coin, the contract needs a `receive` function.
abstract contract CurveSwaps is RouteSwaps {
    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.Curve ? CurveHop.run(swap) : super._runSwap(swap);
    }
}
