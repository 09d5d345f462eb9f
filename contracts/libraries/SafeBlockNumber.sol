// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The block number that Atlas's deadlines, bonds and per-block limit go by.
library SafeBlockNumber {
    address private constant ARB_SYS = address(0x64);

    /// @notice The chain's own block number. On Arbitrum, `block.number` is the parent chain's, so this asks ArbSys.
    function get() internal view returns (uint256) {
        if (block.chainid != 42161 && block.chainid != 42170 && block.chainid != 421614) return block.number;
        return IArbBlockNumber(ARB_SYS).arbBlockNumber();
    }
}

/// @notice The one function of ArbSys that is needed. Its name leaves `IArbSys` free for whoever imports this file.
interface IArbBlockNumber {
    /// @notice The rollup's own block number.
    function arbBlockNumber() external view returns (uint256);
}
