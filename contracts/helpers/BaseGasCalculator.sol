// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IL2GasCalculator} from "../interfaces/IL2GasCalculator.sol";

/// @notice Prices calldata as Atlas does on Base, for development chains. A fixed fee stands in for the fee oracle.
contract BaseGasCalculator is IL2GasCalculator {
    uint256 private constant GAS_PER_BYTE = 8;
    /// @dev Base's oracle adds this many bytes for a signature, so the calculator takes them off first.
    uint256 private constant SIGNATURE_BYTES = 68;

    /// @notice What a byte of calldata costs on L1, in wei.
    uint256 public immutable L1_FEE;

    constructor(uint256 l1Fee) {
        L1_FEE = l1Fee;
    }

    /// @inheritdoc IL2GasCalculator
    /// @dev The L1 fee is turned into gas at the transaction's price, so a call that names no price panics, as on Base.
    function getCalldataGas(uint256 calldataLength) external view returns (uint256 calldataGas) {
        uint256 size = calldataLength > SIGNATURE_BYTES ? calldataLength - SIGNATURE_BYTES : 0;
        return calldataLength * GAS_PER_BYTE + (size * L1_FEE) / tx.gasprice;
    }

    /// @inheritdoc IL2GasCalculator
    function initialGasUsed(uint256 calldataLength) external pure returns (uint256 gasUsed) {
        return calldataLength * GAS_PER_BYTE;
    }
}
