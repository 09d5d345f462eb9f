// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig, CallConfigIndex} from "../types/ConfigTypes.sol";

/// @notice Packs, unpacks and reads a module's flags.
library CallBits {
    uint256 private constant FLAG_COUNT = 21;

    /// @notice Packs the flags into one bit each, the first field lowest.
    function encodeCallConfig(CallConfig memory config) internal pure returns (uint32 bits) {
        bool[FLAG_COUNT] memory flags = _fields(config);
        for (uint256 i; i < FLAG_COUNT; ++i) {
            if (flags[i]) bits |= uint32(1 << i);
        }
    }

    /// @notice The reverse of `encodeCallConfig`.
    function decodeCallConfig(uint32 bits) internal pure returns (CallConfig memory config) {
        bool[FLAG_COUNT] memory flags = _fields(config);
        for (uint256 i; i < FLAG_COUNT; ++i) flags[i] = (bits >> i) & 1 == 1;
    }

    /// @notice Whether the user's nonces must go up by one.
    function needsSequentialUserNonces(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.UserNoncesSequential);
    }

    /// @notice Whether the auctioneer's nonces must go up by one.
    function needsSequentialDAppNonces(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.DAppNoncesSequential);
    }

    /// @notice Whether the preOps hook runs.
    function needsPreOpsCall(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.RequirePreOps);
    }

    /// @notice Whether later hooks get what preOps returned.
    function needsPreOpsReturnData(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.TrackPreOpsReturnData);
    }

    /// @notice Whether later hooks get what the user's call returned.
    function needsUserReturnData(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.TrackUserReturnData);
    }

    /// @notice Whether the user's call is a delegatecall.
    function needsDelegateUser(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.DelegateUser);
    }

    /// @notice Whether the preSolver hook runs.
    function needsPreSolverCall(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.RequirePreSolver);
    }

    /// @notice Whether the postSolver hook runs.
    function needsPostSolverCall(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.RequirePostSolver);
    }

    /// @notice Whether a bundle may have no solvers.
    function allowsZeroSolvers(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.ZeroSolvers);
    }

    /// @notice Whether a failure reverts, which leaves the user's nonce unspent.
    function allowsReuseUserOps(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.ReuseUserOp);
    }

    /// @notice Whether the user's session key may be the auctioneer.
    function allowsUserAuctioneer(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.UserAuctioneer);
    }

    /// @notice Whether a lone solver that bundles may be the auctioneer.
    function allowsSolverAuctioneer(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.SolverAuctioneer);
    }

    /// @notice Whether anyone may be the auctioneer.
    function allowsUnknownAuctioneer(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.UnknownAuctioneer);
    }

    /// @notice Whether the auctioneer's signature binds the bids and their order.
    function verifyCallChainHash(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.VerifyCallChainHash);
    }

    /// @notice Whether solvers get the tracked data.
    function forwardReturnData(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.ForwardReturnData);
    }

    /// @notice Whether a metacall with no winner reverts.
    function needsFulfillment(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.RequireFulfillment);
    }

    /// @notice Whether solvers sign over the short user operation hash.
    function allowsTrustedOpHash(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.TrustedOpHash);
    }

    /// @notice Whether a bid is what the solver takes, so the lowest is the best.
    function invertsBidValue(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.InvertBidValue);
    }

    /// @notice Whether bids are found on chain.
    function exPostBids(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.ExPostBids);
    }

    /// @notice Whether every solver runs, whoever succeeded before it.
    function multipleSuccessfulSolvers(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.MultipleSuccessfulSolvers);
    }

    /// @notice Whether the transaction's gas limit must be near the estimate.
    function checkMetacallGasLimit(uint32 bits) internal pure returns (bool) {
        return _has(bits, CallConfigIndex.CheckMetacallGasLimit);
    }

    function _has(uint32 bits, CallConfigIndex flag) private pure returns (bool) {
        return (bits >> uint8(flag)) & 1 == 1;
    }

    function _fields(CallConfig memory config) private pure returns (bool[FLAG_COUNT] memory flags) {
        // A struct of booleans lies in memory as an array of them does, so no second list of the fields is needed.
        assembly ("memory-safe") {
            flags := config
        }
    }
}
