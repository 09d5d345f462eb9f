// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";
import {IRouteAdapter} from "../interfaces/IRouteAdapter.sol";
import {IV2Swaps, IV3Swaps} from "../interfaces/IUniswap.sol";

/// @notice Swaps the calling contract's tokens along a route from `encodeRoute`.
/// @dev It grants no allowance, and believes no pool: each hop's output is the growth of the contract's own balance.
library SwapRoute {
    using SafeERC20 for IERC20;

    enum Kind {
        UniswapV2,
        UniswapV3,
        Adapter
    }

    struct Hop {
        Kind kind;
        address pool;
        address tokenOut;
        bytes data;
    }

    // Commits to the one payment that a callback may collect. It is plain storage, because Paris has no other.
    bytes32 private constant DUE_SLOT = bytes32(uint256(keccak256("hardhat-atlas.SwapRoute.due")) - 1);
    uint256 private constant BPS = 10_000;
    uint160 private constant LOWEST_PRICE = 4295128740;
    uint160 private constant HIGHEST_PRICE = 1461446703485210103287273052203988822378723970341;

    error RouteEndsElsewhere(address reached, address wanted);
    error RouteOutputTooLow(uint256 amountOut, uint256 minOut);
    /// @notice The caller is not the pool being swapped with, or it asks for another amount, as one that ran dry does.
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
        Hop[] memory hops = abi.decode(route, (Hop[]));
        amount = amountIn;
        for (uint256 i; i < hops.length; ++i) {
            amount = _hop(hops[i], tokenIn, amount);
            tokenIn = hops[i].tokenOut;
        }
        if (tokenIn != tokenOut) revert RouteEndsElsewhere(tokenIn, tokenOut);
        if (amount < minOut) revert RouteOutputTooLow(amount, minOut);
    }

    /// @notice The body of `uniswapV3SwapCallback`. It pays the pool of the hop in progress its input, once.
    function payPool(int256 amount0, int256 amount1, bytes calldata data) internal {
        address token = abi.decode(data, (address));
        uint256 amount = SafeCast.toUint256(amount0 > 0 ? amount0 : amount1);
        if (_due().value != keccak256(abi.encode(msg.sender, token, amount))) {
            revert RoutePaymentNotDue(msg.sender, amount);
        }
        _due().value = 0;
        IERC20(token).safeTransfer(msg.sender, amount);
    }

    /// @notice The price limit that lets a V3 swap go as far as it needs.
    function noPriceLimit(bool zeroForOne) internal pure returns (uint160) {
        return zeroForOne ? LOWEST_PRICE : HIGHEST_PRICE;
    }

    function _hop(Hop memory hop, address tokenIn, uint256 amountIn) private returns (uint256) {
        uint256 held = IERC20(hop.tokenOut).balanceOf(address(this));
        if (hop.kind == Kind.UniswapV2) {
            _swapV2(hop, tokenIn, amountIn);
        } else if (hop.kind == Kind.UniswapV3) {
            _swapV3(hop, tokenIn, amountIn);
        } else {
            IERC20(tokenIn).safeTransfer(hop.pool, amountIn);
            IRouteAdapter(hop.pool).swap(tokenIn, hop.tokenOut, amountIn, hop.data);
        }
        return IERC20(hop.tokenOut).balanceOf(address(this)) - held;
    }

    function _swapV2(Hop memory hop, address tokenIn, uint256 amountIn) private {
        (uint256 reserve0, uint256 reserve1, ) = IV2Swaps(hop.pool).getReserves();
        uint256 afterFee = amountIn * (BPS - abi.decode(hop.data, (uint16)));
        IERC20(tokenIn).safeTransfer(hop.pool, amountIn);
        if (tokenIn < hop.tokenOut) {
            IV2Swaps(hop.pool).swap(0, (afterFee * reserve1) / (reserve0 * BPS + afterFee), address(this), "");
        } else {
            IV2Swaps(hop.pool).swap((afterFee * reserve0) / (reserve1 * BPS + afterFee), 0, address(this), "");
        }
    }

    function _swapV3(Hop memory hop, address tokenIn, uint256 amountIn) private {
        bool zeroForOne = tokenIn < hop.tokenOut;
        _due().value = keccak256(abi.encode(hop.pool, tokenIn, amountIn));
        IV3Swaps(hop.pool).swap(
            address(this),
            zeroForOne,
            SafeCast.toInt256(amountIn),
            noPriceLimit(zeroForOne),
            abi.encode(tokenIn)
        );
        // A pool that did not call back must not keep its claim.
        _due().value = 0;
    }

    function _due() private pure returns (StorageSlot.Bytes32Slot storage) {
        return StorageSlot.getBytes32Slot(DUE_SLOT);
    }
}
