// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {VM} from "./RunnerVm.sol";

/// @notice A metacall's transaction.
struct MetacallTx {
    address atlas;
    address bundler;
    uint256 value;
    uint256 gas;
    bytes data;
}

/// @notice What the reading of a result needs to know of a bid.
struct SentBid {
    address solver;
    address bidder;
    uint256 amount;
    uint256 payment;
    bool isMock;
    bool hasFault;
}

/// @notice A metacall that is ready to send.
struct SignedAuction {
    MetacallTx sent;
    address module;
    address to;
    uint32 flags;
    SentBid[] bids; // in the order of the auction's bids
    uint256[] order; // for each solver operation, the place of its bid in `bids`
}

/// @notice Sends a metacall as its bundler, and records its logs, which include those that a revert undid.
function sendMetacall(MetacallTx memory sent) returns (bool ok, bytes memory answer) {
    VM.recordLogs();
    VM.startPrank(sent.bundler, sent.bundler);
    (ok, answer) = sent.atlas.call{gas: sent.gas, value: sent.value}(sent.data);
    VM.stopPrank();
}
