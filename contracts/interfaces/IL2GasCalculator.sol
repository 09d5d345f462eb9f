// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Prices calldata on a rollup, in units of that chain's gas.
interface IL2GasCalculator {
    /// @notice The gas that a solver's calldata of this length costs.
    function getCalldataGas(uint256 calldataLength) external view returns (uint256 calldataGas);

    /// @notice The gas that the rest of a metacall's calldata, of this length, costs before execution starts.
    function initialGasUsed(uint256 calldataLength) external view returns (uint256 gasUsed);
}
