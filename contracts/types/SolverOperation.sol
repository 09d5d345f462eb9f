// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

bytes32 constant SOLVER_TYPEHASH = keccak256(
    "SolverOperation(address from,address to,uint256 value,uint256 gas,uint256 maxFeePerGas,uint256 deadline,"
    "address solver,address control,bytes32 userOpHash,address bidToken,uint256 bidAmount,bytes data)"
);

/// @notice What a solver signs: a bid for the right to run after one user operation.
struct SolverOperation {
    address from; // the account whose bond pays for gas
    address to; // Atlas
    uint256 value; // lent by Atlas for the length of the turn
    uint256 gas;
    uint256 maxFeePerGas;
    uint256 deadline; // last valid block number, or 0 for none
    address solver; // the contract that Atlas calls
    address control;
    bytes32 userOpHash;
    address bidToken; // zero for the native token
    uint256 bidAmount;
    bytes data;
    bytes signature;
}
