// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice One bid token for all of a module's auctions, chosen when it is deployed.
abstract contract FixedBidToken {
    /// @notice The token that solvers bid in; zero stands for the native token.
    address public immutable BID_TOKEN;

    error BidTokenHasNoCode(address token);

    /// @dev A token's address differs by chain, and with a wrong one every metacall would fail.
    constructor(address token) {
        if (token != address(0) && token.code.length == 0) revert BidTokenHasNoCode(token);
        BID_TOKEN = token;
    }
}
