// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";

/// @notice The block number that deadlines go by.
library BlockClock {
    /// @notice The chain's own block number.
    function current() internal view returns (uint256) {
        return SafeBlockNumber.get();
    }

    /// @notice Deadlines are inclusive, and 0 means none.
    function hasPassed(uint256 deadline) internal view returns (bool) {
        return deadline != 0 && SafeBlockNumber.get() > deadline;
    }
}
