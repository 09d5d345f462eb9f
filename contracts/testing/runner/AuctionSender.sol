// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {SolverOutcome} from "../../types/EscrowTypes.sol";
import {AtlasTestTypes} from "../AtlasTestTypes.sol";
import {AuctionReport} from "./AuctionReport.sol";
import {sendMetacall, SentBid, SignedAuction} from "./Metacalls.sol";
import {MetacallTrace, Trace, TracedTurn} from "./MetacallTrace.sol";
import {ResultNames} from "./ResultNames.sol";
import {RevertFinder} from "./RevertFinder.sol";
import {Shipped} from "./Shipped.sol";

/// @notice Sends the metacall of a Solidity test, and reads its result.
/// @dev A metacall whose events leave something unexplained is undone, replayed by `RevertFinder`, and sent again.
/// So every result is of a metacall that ran on the contracts' own code.
contract AuctionSender is AtlasTestTypes {
    using CallBits for uint32;

    /// @dev The outcomes that stand for a revert whose data Atlas drops.
    uint256 private constant HIDDEN_REVERTS =
        (1 << uint256(SolverOutcome.PreSolverFailed)) |
            (1 << uint256(SolverOutcome.SolverOpReverted)) |
            (1 << uint256(SolverOutcome.PostSolverFailed)) |
            (1 << uint256(SolverOutcome.EVMError));

    RevertFinder private immutable FINDER = RevertFinder(Shipped.deploy("RevertFinder", ""));

    error NeedsReplay(Trace trace);

    /// @notice Sends the metacall at the present block and gas price.
    function sendAuction(SignedAuction memory auction) external returns (AuctionResult memory result) {
        uint256[] memory bonds = new uint256[](auction.bids.length);
        for (uint256 i; i < bonds.length; ++i) bonds[i] = _bondOf(auction, i);
        (Trace memory trace, RevertFinder.Findings memory findings) = _run(auction);

        (result.reverted, result.refund, result.surcharge) = (trace.reverted, trace.refund, trace.surcharge);
        (result.status, result.reason) = _judge(trace, findings.reason);
        result.bids = new BidResult[](bonds.length);
        for (uint256 i; i < bonds.length; ++i) {
            uint256 place = auction.order[i];
            BidResult memory bid = _bidResult(auction.bids[place], trace.turns[place], result.status);
            uint256 left = _bondOf(auction, place);
            if (left < bonds[place]) bid.gasCharge = bonds[place] - left;
            if (bid.won && result.winner == address(0)) result.winner = bid.solver;
            result.bids[place] = bid;
        }
        result.report = AuctionReport.write(result, findings.reverts);
    }

    /// @notice Sends the metacall, and undoes it with `NeedsReplay` if its trace does not tell enough.
    function attempt(SignedAuction memory auction, bool isFinal) external returns (Trace memory trace) {
        bool ok;
        (ok, trace.answer) = sendMetacall(auction.sent);
        trace.reverted = !ok;
        MetacallTrace.readLogs(trace, auction);
        if (!isFinal && _needsReplay(trace, auction.bids, auction.flags)) revert NeedsReplay(trace);
    }

    function _run(
        SignedAuction memory auction
    ) private returns (Trace memory trace, RevertFinder.Findings memory findings) {
        try this.attempt(auction, false) returns (Trace memory complete) {
            return (complete, findings);
        } catch (bytes memory reason) {
            if (bytes4(reason) != NeedsReplay.selector) LowLevelCall.bubbleRevert(reason);
            trace = abi.decode(Bytes.slice(reason, 4), (Trace));
        }

        address[] memory watched;
        if (trace.reverted || trace.validated) {
            watched = new address[](auction.bids.length + 2);
            (watched[0], watched[1]) = (auction.module, auction.to);
            for (uint256 i; i < auction.bids.length; ++i) watched[i + 2] = auction.bids[i].solver;
        }
        findings = FINDER.find(auction.sent, watched);
        if (trace.reverted) findings.reason = FINDER.errorName(trace.answer);
        else trace = this.attempt(auction, true);
    }

    function _needsReplay(Trace memory trace, SentBid[] memory bids, uint32 flags) private pure returns (bool) {
        if (trace.reverted) return bytes4(trace.answer) != AtlasErrors.ValidCalls.selector;
        if (!trace.validated || (_paidNothing(trace) && !flags.allowsReuseUserOps())) return true;
        for (uint256 i; i < bids.length; ++i) {
            if (bids[i].hasFault) continue;
            if (trace.turns[i].result & HIDDEN_REVERTS != 0) return true;
            // A solver that fails while ex-post bids are found leaves no event, like one that was outbid.
            if (flags.exPostBids() && !trace.turns[i].ran && (!trace.won || !bids[i].isMock)) return true;
        }
        return false;
    }

    /// @dev Zero for a bidder that an earlier bid has too, so that its charge is given once.
    function _bondOf(SignedAuction memory auction, uint256 place) private view returns (uint256) {
        address bidder = auction.bids[place].bidder;
        for (uint256 i; i < place; ++i) {
            if (auction.bids[i].bidder == bidder) return 0;
        }
        IAtlas atlas = IAtlas(auction.sent.atlas);
        return atlas.balanceOfBonded(bidder) + atlas.balanceOfUnbonding(bidder);
    }

    /// @param found The reason that a replay gave, if there was one.
    function _judge(Trace memory trace, string memory found) private pure returns (AuctionStatus, string memory) {
        if (trace.reverted) {
            bytes4 selector = bytes4(trace.answer);
            if (selector == AtlasErrors.ValidCalls.selector) {
                return (AuctionStatus.Rejected, ResultNames.rejection(uint256(bytes32(Bytes.slice(trace.answer, 4)))));
            }
            return (
                selector == AtlasErrors.UserNotFulfilled.selector ? AuctionStatus.Unsolved : AuctionStatus.Failed,
                found
            );
        }
        if (!trace.validated) return (AuctionStatus.Rejected, found);
        if (_paidNothing(trace) && bytes(found).length != 0) return (AuctionStatus.Failed, found);
        // Atlas reports no win under `multipleSuccessfulSolvers`, so the turns decide.
        for (uint256 i; i < trace.turns.length; ++i) {
            if (trace.turns[i].ran && trace.turns[i].result == 0) return (AuctionStatus.Won, "");
        }
        return (AuctionStatus.Unsolved, "");
    }

    /// @dev Without `reuseUserOp`, a failed execution and an auction without bids both end so.
    function _paidNothing(Trace memory trace) private pure returns (bool) {
        return !trace.won && trace.refund == 0 && trace.surcharge == 0;
    }

    function _bidResult(
        SentBid memory bid,
        TracedTurn memory turn,
        AuctionStatus status
    ) private pure returns (BidResult memory result) {
        // A successful turn is undone with a metacall that fails after it.
        result.won = turn.ran && turn.result == 0 && status == AuctionStatus.Won;
        result.solver = bid.solver;
        result.amount = result.won ? turn.amount : bid.amount;
        if (turn.result != 0) result.outcome = ResultNames.outcomes(turn.result);
        else result.outcome = result.won ? "Won" : "Skipped";
    }
}
