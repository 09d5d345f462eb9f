// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PoolSwap, RouteErrors} from "./PoolSwap.sol";

/// @notice For pools that call back: admits the one callback that is due, and quotes by backing out of a swap.
library PoolCallbacks {
    // Holds a hash of the pool and its claim, above the bit that `prepare` sets. Paris has no transient storage.
    bytes32 private constant DUE_SLOT = keccak256("hardhat-atlas.PoolCallbacks.due");
    uint160 private constant LOWEST_PRICE = 4295128740;
    uint160 private constant HIGHEST_PRICE = 1461446703485210103287273052203988822378723970341;

    /// @notice How a callback backs out of a swap that is only a quote.
    error SwapQuoted(uint256 paid, uint256 received);

    /// @notice Keeps the slot from ever being zero. That saves 17,100 gas a swap where refunds are lost, as in Atlas.
    function prepare() internal {
        _store(1);
    }

    /// @notice Lets `pool` make this claim, once.
    function expect(address pool, bytes32 claim) internal {
        _store((uint256(hashPair(uint160(pool), uint256(claim))) << 1) | (_load() & 1));
    }

    /// @notice Uses up the caller's claim, or reverts. `amount` is only for the error.
    function admit(bytes32 claim, uint256 amount) internal {
        uint256 rest = _load() ^ (uint256(hashPair(uint160(msg.sender), uint256(claim))) << 1);
        if (rest > 1) revert RouteErrors.RoutePaymentNotDue(msg.sender, amount);
        _store(rest);
    }

    /// @notice Ends a swap. A pool that did not call back must not keep its claim.
    function clear() internal {
        uint256 due = _load();
        if (due > 1) _store(due & 1);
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

    /// @notice The hash of two words.
    function hashPair(uint256 a, uint256 b) internal pure returns (bytes32 hash) {
        // Measured: with `abi.encode`, a V3 hop costs more than in Uniswap's router.
        assembly ("memory-safe") {
            mstore(0, a)
            mstore(32, b)
            hash := keccak256(0, 64)
        }
    }

    function _load() private view returns (uint256 due) {
        bytes32 slot = DUE_SLOT;
        // A library has no storage variables.
        assembly ("memory-safe") {
            due := sload(slot)
        }
    }

    function _store(uint256 due) private {
        bytes32 slot = DUE_SLOT;
        // A library has no storage variables.
        assembly ("memory-safe") {
            sstore(slot, due)
        }
    }
}
