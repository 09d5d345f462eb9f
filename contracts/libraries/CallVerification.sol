// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The hash with which an auctioneer commits to a bundle.
library CallVerification {
    /// @notice Covers the user operation and the bids in their order, signatures included.
    function getCallChainHash(
        UserOperation memory userOp,
        SolverOperation[] memory solverOps
    ) internal pure returns (bytes32) {
        return keccak256(bytes.concat(abi.encode(userOp), abi.encode(solverOps)));
    }
}
