// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IL2GasCalculator} from "../../../contracts/interfaces/IL2GasCalculator.sol";

/// @notice Prices the two kinds of calldata differently, and with a fixed part, so that a mix-up shows.
contract SteepCalculator is IL2GasCalculator {
    function getCalldataGas(uint256 calldataLength) external pure returns (uint256) {
        return 7_000 + 100 * calldataLength;
    }

    function initialGasUsed(uint256 calldataLength) external pure returns (uint256) {
        return 3_000 + 50 * calldataLength;
    }
}

/// @notice Arbitrum's precompile, on a rollup that is far ahead of its parent chain.
contract FarAheadArbSys {
    function arbBlockNumber() external view returns (uint256) {
        return block.number + 1_000_000;
    }
}
