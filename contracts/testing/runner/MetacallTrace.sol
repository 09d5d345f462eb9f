// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasEvents} from "../../types/AtlasEvents.sol";
import {SentBid, SignedAuction} from "./Metacalls.sol";
import {RunnerVm, VM} from "./RunnerVm.sol";

/// @notice What a metacall's answer and events tell.
struct Trace {
    bool reverted;
    bytes answer;
    bool validated; // whether Atlas emitted `MetacallResult`
    bool won;
    uint256 refund;
    uint256 surcharge;
    TracedTurn[] turns; // in the order of the auction's bids
}

/// @notice A bid's `SolverTxResult`, if it has one.
struct TracedTurn {
    bool ran;
    uint256 result;
    uint256 amount;
}

/// @notice Reads the recorded logs of a metacall.
library MetacallTrace {
    /// @notice Fills in all but `reverted` and `answer`.
    function readLogs(Trace memory trace, SignedAuction memory auction) internal {
        trace.turns = new TracedTurn[](auction.bids.length);
        RunnerVm.Log[] memory logs = VM.getRecordedLogs();
        for (uint256 i; i < logs.length; ++i) {
            RunnerVm.Log memory log = logs[i];
            if (log.emitter != auction.sent.atlas) continue;
            if (log.topics[0] == AtlasEvents.SolverTxResult.selector) {
                _readTurn(trace.turns, log, auction.bids, auction.order, CallBits.exPostBids(auction.flags));
            } else if (log.topics[0] == AtlasEvents.MetacallResult.selector) {
                trace.validated = true;
                (trace.won, trace.refund, trace.surcharge) = abi.decode(log.data, (bool, uint256, uint256));
            }
        }
    }

    function _readTurn(
        TracedTurn[] memory turns,
        RunnerVm.Log memory log,
        SentBid[] memory bids,
        uint256[] memory order,
        bool exPost
    ) private pure {
        (, uint256 amount, , , uint256 result) = abi.decode(log.data, (address, uint256, bool, bool, uint256));
        uint256 found = bids.length;
        for (uint256 i; i < order.length; ++i) {
            // Among equal ex-post bids the later operation goes first.
            uint256 place = order[exPost ? order.length - 1 - i : i];
            if (turns[place].ran || !_isOf(log, bids[place])) continue;
            // Ex-post turns come by discovered bid, so of one solver's bids, prefer the one that pays as much.
            bool fits = !exPost || amount == bids[place].payment;
            if (fits || found == bids.length) found = place;
            if (fits) break;
        }
        if (found < bids.length) turns[found] = TracedTurn(true, result, amount);
    }

    function _isOf(RunnerVm.Log memory log, SentBid memory bid) private pure returns (bool) {
        return uint256(log.topics[1]) == uint160(bid.solver) && uint256(log.topics[2]) == uint160(bid.bidder);
    }
}
