// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";

/// @notice The deadlines of operations, which are block numbers.
library Deadlines {
    /// @notice Deadlines are inclusive, and 0 means none.
    function hasPassed(uint256 deadline) internal view returns (bool) {
        return deadline != 0 && SafeBlockNumber.get() > deadline;
    }
}
