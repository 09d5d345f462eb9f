// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {StorageSlot} from "@openzeppelin/contracts/utils/StorageSlot.sol";
import {PoolSwap, RouteErrors} from "./PoolSwap.sol";

/// @notice For pools that call back: admits the one callback that is due, and quotes by backing out of a swap.
library PoolCallbacks {
    // Holds a hash of the pool and of its claim. It is plain storage, because Paris has no other. The lowest bit is apart.
    bytes32 private constant DUE_SLOT = bytes32(uint256(keccak256("hardhat-atlas.SwapRoute.due")) - 1);
    uint160 private constant LOWEST_PRICE = 4295128740;
    uint160 private constant HIGHEST_PRICE = 1461446703485210103287273052203988822378723970341;

    /// @notice How a callback backs out of a swap that is only a quote.
    error SwapQuoted(uint256 paid, uint256 received);

    /// @notice Keeps the slot from ever being zero. That saves 17,100 gas a swap where refunds are lost, as in Atlas.
    function prepare() internal {
        _due().value = 1;
    }

    /// @notice Lets `pool` make this claim, once.
    function expect(address pool, bytes32 claim) internal {
        _due().value = (_hash(pool, claim) << 1) | (_due().value & 1);
    }

    /// @notice Uses up the caller's claim, or reverts. `amount` is only for the error.
    function admit(bytes32 claim, uint256 amount) internal {
        if (_due().value >> 1 != _hash(msg.sender, claim)) revert RouteErrors.RoutePaymentNotDue(msg.sender, amount);
        clear();
    }

    /// @notice Ends a swap. A pool that did not call back must not keep its claim.
    function clear() internal {
        _due().value &= 1;
    }

    /// @notice Reverts unless the swap allows the pool to be paid this much.
    function checkPayment(bool exactOutput, uint256 amountIn, uint256 amount) internal view {
        if (!exactOutput && amount != amountIn) revert RouteErrors.RoutePaymentNotDue(msg.sender, amount);
        if (amount > amountIn) revert RouteErrors.RouteInputTooHigh(amount, amountIn);
    }

    /// @notice Makes a call whose callback reverts with `SwapQuoted`, and returns the quote, or zero.
    function quote(PoolSwap memory swap, address target, bytes memory request, uint256 gas) internal returns (uint256) {
        (bool ok, bytes memory reason) = target.call{gas: gas}(request);
        // A quote must change nothing, and only a revert undoes what the target did.
        if (ok) revert RouteErrors.RouteOutputUnavailable(swap.pool, swap.amountOut);
        if (reason.length != 68 || bytes4(reason) != SwapQuoted.selector) return 0;
        uint256 paid;
        uint256 received;
        // `abi.decode` cannot skip the selector of bytes in memory.
        assembly ("memory-safe") {
            paid := mload(add(reason, 36))
            received := mload(add(reason, 68))
        }
        if (swap.exactOutput) return received >= swap.amountOut ? paid : 0;
        return paid == swap.amountIn ? received : 0;
    }

    /// @notice The price limit that lets a V3 or V4 swap go as far as it needs.
    function noPriceLimit(bool zeroForOne) internal pure returns (uint160) {
        return zeroForOne ? LOWEST_PRICE : HIGHEST_PRICE;
    }

    function _hash(address pool, bytes32 claim) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(pool, claim))) >> 1;
    }

    function _due() private pure returns (StorageSlot.Uint256Slot storage) {
        return StorageSlot.getUint256Slot(DUE_SLOT);
    }
}
