// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// The first six imports are unused, and stay because a file that imports all of this one may rely on their names.
/* solhint-disable no-unused-import */
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";
import {IRouteAdapter} from "../interfaces/IRouteAdapter.sol";
import {IV2Swaps, IV3Swaps} from "../interfaces/IUniswap.sol";
/* solhint-enable no-unused-import */
import {AdapterHop} from "../kit/swaps/AdapterSwaps.sol";
import {PoolCallbacks} from "../kit/swaps/PoolCallbacks.sol";
import {PoolKind, PoolSwap, RouteErrors} from "../kit/swaps/PoolSwap.sol";
import {RouteHops} from "../kit/swaps/RouteHops.sol";
import {UniswapV2Hop} from "../kit/swaps/UniswapV2Swaps.sol";
import {UniswapV3Hop} from "../kit/swaps/UniswapV3Swaps.sol";

/// @notice Sells the calling contract's tokens along a route from `encodeRoute`, over Uniswap V2, V3 and adapters.
/// @dev The mixins in `kit/swaps` do the same for every kind of pool, and buy exact outputs.
library SwapRoute {
    enum Kind {
        UniswapV2,
        UniswapV3,
        Adapter
    }

    /// @dev An ABI-encoded list of these is a route.
    struct Hop {
        Kind kind;
        address pool;
        address tokenOut;
        bytes data;
    }

    // These have the selectors of those in `RouteErrors`, which are the ones raised.
    error RouteEndsElsewhere(address reached, address wanted);
    error RouteOutputTooLow(uint256 amountOut, uint256 minOut);
    error RoutePaymentNotDue(address caller, uint256 amount);

    /// @notice Sells exactly `amountIn` of `tokenIn`, and reverts unless at least `minOut` of `tokenOut` arrives.
    /// @dev Whoever chooses `minOut` decides what the input is sold for, so guard the function that calls this.
    function swap(
        bytes memory route,
        address tokenIn,
        uint256 amountIn,
        address tokenOut,
        uint256 minOut
    ) internal returns (uint256 amount) {
        return RouteHops.sell(route, tokenIn, amountIn, tokenOut, minOut, _sell);
    }

    /// @notice The body of `uniswapV3SwapCallback`. It pays the pool of the hop in progress its input, once.
    function payPool(int256 amount0, int256 amount1, bytes calldata data) internal {
        UniswapV3Hop.pay(amount0, amount1, data);
    }

    /// @notice The price limit that lets a V3 swap go as far as it needs.
    function noPriceLimit(bool zeroForOne) internal pure returns (uint160) {
        return PoolCallbacks.noPriceLimit(zeroForOne);
    }

    function _sell(PoolSwap memory hop) private returns (uint256) {
        if (hop.kind == PoolKind.UniswapV3) UniswapV3Hop.trade(hop);
        else if (hop.kind == PoolKind.UniswapV2) UniswapV2Hop.run(hop);
        else if (hop.kind == PoolKind.Adapter) AdapterHop.trade(hop, hop.amountIn);
        else revert RouteErrors.RouteKindNotSupported(uint8(hop.kind));
        return 0;
    }
}
