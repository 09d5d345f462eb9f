// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

bytes32 constant DAPP_TYPEHASH = keccak256(
    "DAppOperation(address from,address to,uint256 nonce,uint256 deadline,address control,address bundler,"
    "bytes32 userOpHash,bytes32 callChainHash)"
);

/// @notice What an auctioneer signs: the bids of one auction, in their order.
struct DAppOperation {
    address from;
    address to; // Atlas
    uint256 nonce; // checked only with `dappNoncesSequential`
    uint256 deadline; // last valid block number, or 0 for none
    address control;
    address bundler; // zero lets anyone bundle
    bytes32 userOpHash;
    bytes32 callChainHash;
    bytes signature;
}
