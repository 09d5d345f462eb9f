// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Reads the 74 bytes that end the calldata of a hook.
library TrailerBytes {
    uint256 internal constant LENGTH = 74;
    uint256 internal constant DEPTH_OFFSET = 29;

    /// @notice The big-endian number in `size` bytes at `offset` of the trailer.
    function read(uint256 offset, uint256 size) internal pure returns (uint256 value) {
        // A slice would panic on short calldata, where callers are owed the guards' own errors.
        assembly ("memory-safe") {
            value := shr(sub(256, shl(3, size)), calldataload(add(sub(calldatasize(), LENGTH), offset)))
        }
    }
}
