// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice The part of Arbitrum's system precompile that Atlas reads.
interface IArbSys {
    /// @notice The rollup's own block number.
    function arbBlockNumber() external view returns (uint256);
}

/// @notice The block number that deadlines, bonds and the per-block limit go by.
library BlockClock {
    IArbSys private constant ARB_SYS = IArbSys(address(0x64));

    /// @notice The chain's own block number. On Arbitrum, `block.number` is the parent chain's.
    function current() internal view returns (uint256) {
        bool arbitrum = block.chainid == 42161 || block.chainid == 42170 || block.chainid == 421614;
        return arbitrum ? ARB_SYS.arbBlockNumber() : block.number;
    }

    /// @notice Deadlines are inclusive, and 0 means none.
    function hasPassed(uint256 deadline) internal view returns (bool) {
        return deadline != 0 && current() > deadline;
    }
}
