// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {IV3Swaps} from "../../interfaces/IUniswap.sol";
import {PoolCallbacks} from "./PoolCallbacks.sol";
import {PoolPayments} from "./PoolPayments.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";

/// @notice Quotes and swaps in a pool like Uniswap V3's. A swap has no data.
/// @dev The callback's data is empty for a quote, the input token for an exact input, and that and the most that may
/// be paid for an exact output.
library UniswapV3Hop {
    function run(PoolSwap memory swap) internal returns (uint256) {
        // A quote that takes over half the gas leaves too little for the swap, and a dry pool would take it all.
        if (swap.quoteOnly) return quote(swap, gasleft() / 2);
        trade(swap);
        return 0;
    }

    function quote(PoolSwap memory swap, uint256 gas) internal returns (uint256) {
        bool zeroForOne = swap.tokenIn < swap.tokenOut;
        bytes memory request = abi.encodeCall(
            IV3Swaps.swap,
            (address(this), zeroForOne, _amount(swap), PoolCallbacks.noPriceLimit(zeroForOne), "")
        );
        return PoolCallbacks.quote(swap, swap.pool, request, gas);
    }

    function trade(PoolSwap memory swap) internal {
        bool zeroForOne = swap.tokenIn < swap.tokenOut;
        PoolCallbacks.expect(swap.pool, _claim(swap.tokenIn, swap.exactOutput, swap.amountIn));
        bytes memory data = swap.exactOutput ? abi.encode(swap.tokenIn, swap.amountIn) : abi.encode(swap.tokenIn);
        IV3Swaps(swap.pool).swap(
            address(this),
            zeroForOne,
            _amount(swap),
            PoolCallbacks.noPriceLimit(zeroForOne),
            data
        );
        PoolCallbacks.clear();
    }

    /// @notice The body of the swap callback. It pays the pool of the hop in progress, once.
    function pay(int256 amount0, int256 amount1, bytes calldata data) internal {
        if (data.length == 0) backOut(amount0, amount1);
        uint256 amount = SafeCast.toUint256(amount0 > 0 ? amount0 : amount1);
        address token = address(uint160(uint256(bytes32(data))));
        bool exactOutput = data.length > 32;
        uint256 limit = exactOutput ? uint256(bytes32(data[32:])) : amount;
        PoolCallbacks.admit(_claim(token, exactOutput, limit), amount);
        if (exactOutput) PoolCallbacks.checkPayment(true, limit, amount);
        PoolPayments.send(token, msg.sender, amount);
    }

    /// @notice Ends a quote's callback.
    function backOut(int256 amount0, int256 amount1) internal pure {
        (int256 paid, int256 received) = amount0 > 0 ? (amount0, -amount1) : (amount1, -amount0);
        revert PoolCallbacks.SwapQuoted(SafeCast.toUint256(paid), SafeCast.toUint256(received));
    }

    function _claim(address token, bool exactOutput, uint256 limit) private pure returns (bytes32) {
        return PoolCallbacks.hashPair((uint256(uint160(token)) << 1) | (exactOutput ? 1 : 0), limit);
    }

    function _amount(PoolSwap memory swap) private pure returns (int256) {
        return swap.exactOutput ? -SafeCast.toInt256(swap.amountOut) : SafeCast.toInt256(swap.amountIn);
    }
}

/// @notice Lets routes use the pools of Uniswap V3, of Slipstream, and of other forks that keep the callback's name.
abstract contract UniswapV3Swaps is RouteSwaps {
    constructor() {
        PoolCallbacks.prepare();
    }

    /// @notice Pays the pool of the hop in progress, and nobody else.
    function uniswapV3SwapCallback(int256 amount0, int256 amount1, bytes calldata data) external {
        UniswapV3Hop.pay(amount0, amount1, data);
    }

    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.UniswapV3 ? UniswapV3Hop.run(swap) : super._runSwap(swap);
    }
}
