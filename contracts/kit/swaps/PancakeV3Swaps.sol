// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolCallbacks} from "./PoolCallbacks.sol";
import {PoolKind, PoolSwap} from "./PoolSwap.sol";
import {RouteSwaps} from "./RouteSwaps.sol";
import {UniswapV3Hop} from "./UniswapV3Swaps.sol";

/// @notice Lets routes use the pools of PancakeSwap V3, which are Uniswap's with another name for the callback.
abstract contract PancakeV3Swaps is RouteSwaps {
    constructor() {
        PoolCallbacks.prepare();
    }

    /// @notice Pays the pool of the hop in progress, and nobody else.
    function pancakeV3SwapCallback(int256 amount0, int256 amount1, bytes calldata data) external {
        UniswapV3Hop.pay(amount0, amount1, data);
    }

    function _runSwap(PoolSwap memory swap) internal virtual override returns (uint256) {
        return swap.kind == PoolKind.PancakeV3 ? UniswapV3Hop.run(swap) : super._runSwap(swap);
    }
}
