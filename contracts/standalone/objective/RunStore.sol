// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice The state of one run, in transient storage: tables of words and of bytes.
/// @dev Transient storage lasts for a whole transaction, which may hold several metacalls. So every slot is derived
/// from a counter, and `clear` puts all of them out of reach by raising it. Solidity has no transient mappings or
/// bytes, hence the assembly.
library RunStore {
    enum Table {
        Field,
        StepCall,
        StepData,
        Hint,
        Exposed,
        ExpectedHash,
        Return,
        LastPlace
    }

    /// @notice Forgets everything.
    function clear() internal {
        assembly ("memory-safe") {
            tstore(0, add(tload(0), 1))
        }
    }

    /// @notice Stores a word.
    function set(Table table, uint256 key, uint256 value) internal {
        uint256 slot = _slot(table, key);
        assembly ("memory-safe") {
            tstore(slot, value)
        }
    }

    /// @notice Stores bytes. `get` then gives their length plus one, so that empty bytes differ from none.
    function setBytes(Table table, uint256 key, bytes memory value) internal {
        uint256 slot = _slot(table, key);
        assembly ("memory-safe") {
            let length := mload(value)
            tstore(slot, add(length, 1))
            for {
                let word := shr(5, add(length, 31))
            } word {
                word := sub(word, 1)
            } {
                tstore(add(slot, word), mload(add(value, shl(5, word))))
            }
        }
    }

    /// @notice A stored word, or zero.
    function get(Table table, uint256 key) internal view returns (uint256 value) {
        uint256 slot = _slot(table, key);
        assembly ("memory-safe") {
            value := tload(slot)
        }
    }

    /// @notice Stored bytes, or empty ones.
    function getBytes(Table table, uint256 key) internal view returns (bytes memory value) {
        uint256 stored = get(table, key);
        if (stored == 0) return value;
        value = new bytes(stored - 1);
        uint256 slot = _slot(table, key);
        assembly ("memory-safe") {
            for {
                let word := shr(5, add(mload(value), 31))
            } word {
                word := sub(word, 1)
            } {
                mstore(add(value, shl(5, word)), tload(add(slot, word)))
            }
        }
    }

    function _slot(Table table, uint256 key) private view returns (uint256 slot) {
        assembly ("memory-safe") {
            mstore(0, or(shl(8, tload(0)), table))
            mstore(32, key)
            slot := keccak256(0, 64)
        }
    }
}
