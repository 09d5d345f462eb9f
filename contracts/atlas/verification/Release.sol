// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice The releases of Atlas, in the order of the SDK's `RELEASES`.
enum Release {
    V162, // keeps the value of a metacall that is rejected without a revert
    V163, // refunds it
    V164 // also demands a signatory as auctioneer, unless the auction is open
}
