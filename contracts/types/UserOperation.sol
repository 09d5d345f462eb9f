// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

bytes32 constant USER_TYPEHASH_DEFAULT = keccak256(
    "UserOperation(address from,address to,uint256 value,uint256 gas,uint256 maxFeePerGas,uint256 nonce,"
    "uint256 deadline,address dapp,address control,uint32 callConfig,uint32 dappGasLimit,uint32 solverGasLimit,"
    "uint24 bundlerSurchargeRate,address sessionKey,bytes data)"
);

// With `trustedOpHash`, solvers sign over this shorter type, so they can bid before the call is known.
bytes32 constant USER_TYPEHASH_TRUSTED = keccak256(
    "UserOperation(address from,address to,address dapp,address control,uint32 callConfig,uint32 dappGasLimit,"
    "uint32 solverGasLimit,uint24 bundlerSurchargeRate,address sessionKey)"
);

/// @notice What a user signs: one call, and the module whose auction surrounds it.
struct UserOperation {
    address from;
    address to; // Atlas
    uint256 value;
    uint256 gas;
    uint256 maxFeePerGas;
    uint256 nonce;
    uint256 deadline; // last valid block number, or 0 for none
    address dapp; // the target of `data`
    address control; // the module
    uint32 callConfig; // this and the next three must equal the module's own
    uint32 dappGasLimit;
    uint32 solverGasLimit;
    uint24 bundlerSurchargeRate;
    address sessionKey; // the auctioneer that the user picked, if any
    bytes data;
    bytes signature;
}
