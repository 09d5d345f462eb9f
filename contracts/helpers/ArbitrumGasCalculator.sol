// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IL2GasCalculator} from "../interfaces/IL2GasCalculator.sol";

/// @notice Prices calldata as Atlas does on Arbitrum, for development chains. A fixed fee stands in for the precompile.
contract ArbitrumGasCalculator is IL2GasCalculator {
    /// @dev Arbitrum turns the L1 fee into gas at its base fee. A local base fee sinks to a few wei, so this one is fixed.
    uint256 private constant BASE_FEE = 0.01 gwei;

    /// @notice The gas for a byte of L1 calldata: on Arbitrum, the second value of `getPricesInArbGas()`.
    uint256 public immutable GAS_PER_BYTE;

    /// @param l1Fee What a byte of calldata costs on L1, in wei.
    constructor(uint256 l1Fee) {
        GAS_PER_BYTE = Math.ceilDiv(l1Fee, BASE_FEE);
    }

    /// @inheritdoc IL2GasCalculator
    function getCalldataGas(uint256 calldataLength) external view returns (uint256 calldataGas) {
        return calldataLength * GAS_PER_BYTE;
    }

    /// @inheritdoc IL2GasCalculator
    function initialGasUsed(uint256 calldataLength) external view returns (uint256 gasUsed) {
        return calldataLength * GAS_PER_BYTE;
    }
}
