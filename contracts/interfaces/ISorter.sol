// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Filters and orders bids. Meant for `eth_call`.
interface ISorter {
    /// @notice Drops the operations that cannot win, and returns the rest by `bidAmount`, highest first and stable.
    /// @dev The order is the same for inverted bids, where the lowest is the best.
    function sortBids(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external view returns (SolverOperation[] memory);

    /// @notice The Atlas whose bonds are read.
    function ATLAS() external view returns (address);

    /// @notice That Atlas's verification contract.
    function VERIFICATION() external view returns (address);
}
