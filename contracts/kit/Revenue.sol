// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Funds} from "./Funds.sol";
import {Payouts} from "./Payouts.sol";

/// @notice Keeps the app's share of bids in the module, until governance collects it.
abstract contract Revenue is Payouts {
    event RevenueCollected(address indexed token, address indexed to, uint256 amount);

    /// @notice Takes the app's share, which waits here so that no recipient can fail a swap by refusing it.
    receive() external payable {}

    /// @notice Sends the app's revenue in `token`, zero for the native token, to `to`.
    function collectRevenue(address token, address to) external onlyGovernance {
        uint256 amount = _surplus(token);
        emit RevenueCollected(token, to, amount);
        _paySurplus(token, to, amount);
    }

    /// @notice For allocateValue: keeps part of the bid as revenue. If the token refuses, the user gets that part too.
    /// @return kept `amount`, or zero if the token refused.
    function _keepRevenue(address bidToken, uint256 amount) internal returns (uint256 kept) {
        return Funds.trySend(bidToken, _moduleAddress, amount) ? amount : 0;
    }
}
