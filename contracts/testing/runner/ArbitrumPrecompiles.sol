// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice Stands in for ArbSys and ArbGasInfo on a fork of Arbitrum, whose precompiles a local EVM cannot run.
contract ArbitrumPrecompiles {
    /// @notice The test's block number, so that `roll` moves deadlines as it does elsewhere.
    function arbBlockNumber() external view returns (uint256) {
        return block.number;
    }

    /// @notice Fixed gas for a transaction, a byte of L1 calldata and a storage slot.
    function getPricesInArbGas() external pure returns (uint256, uint256, uint256) {
        return (1_400, 10, 20_000);
    }
}
