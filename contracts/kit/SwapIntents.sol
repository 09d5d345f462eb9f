// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Deliveries} from "./Deliveries.sol";

/// @notice The checks of a module whose users sign a delegated call that trades one token for another.
/// @dev Needs `requirePreOps`, and must not have `trustedOpHash`, under which a quote would fit any amount.
abstract contract SwapIntents is Deliveries {
    error NotASwap();
    error InvalidIntent();

    /// @notice For preOps: admits only the module's own swap function. The user's call is a delegatecall, so any other
    /// code could spend all that the user has approved to Atlas.
    function _requireOwnSwap(address target, bool isSwap) internal view {
        if (target != _moduleAddress || !isSwap) revert NotASwap();
    }

    /// @notice Refuses an intent that is empty or circular. Atlas cannot pull the native token: wrap it to sell it.
    function _checkIntent(address tokenSold, uint256 sold, address tokenBought, uint256 bought) internal pure {
        if (tokenSold == address(0) || tokenSold == tokenBought || sold == 0 || bought == 0) revert InvalidIntent();
    }

    /// @notice Whether `data` calls `selector` with arguments of exactly `size` bytes. With fewer, the function would
    /// read the rest from the bytes that Atlas appends.
    function _isCall(bytes calldata data, bytes4 selector, uint256 size) internal pure returns (bool) {
        return bytes4(data) == selector && data.length == 4 + size;
    }
}
