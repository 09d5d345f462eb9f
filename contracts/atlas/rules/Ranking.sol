// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice Orders bids.
library Ranking {
    /// @notice A bid and where its operation stands in the bundle.
    struct Entry {
        uint256 position;
        uint256 amount;
    }

    /// @notice Puts `entry` among the first `count` entries, which are highest first, behind any of the same amount.
    function insert(Entry[] memory ranked, uint256 count, Entry memory entry) internal pure {
        uint256 slot = count;
        for (; slot > 0 && ranked[slot - 1].amount < entry.amount; --slot) ranked[slot] = ranked[slot - 1];
        ranked[slot] = entry;
    }
}
