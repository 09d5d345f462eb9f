// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The types of `AtlasTest`. A test inherits them, and so needs no import for them.
// solhint-disable-next-line interface-starts-with-i
interface AtlasTestTypes {
    /// @notice How a bid goes wrong. Those up to `KeepLoan` are for mock solvers only.
    enum Fault {
        None,
        Revert,
        Underpay,
        OutOfGas,
        SkipReconcile,
        KeepLoan,
        BadSignature,
        NoBond,
        Expired
    }

    /// @notice How a metacall ended. `Failed`: a hook, the user's call or the settlement. `Rejected`: validation.
    enum AuctionStatus {
        Unsolved,
        Won,
        Failed,
        Rejected
    }

    /// @notice A solver's bid. A field that is zero takes its default.
    struct Bid {
        address solver;
        uint256 amount;
        Fault fault;
        address bidder; // who signs, and whose bond pays for gas; default: `bidderOf(solver)`
        uint256 pay; // what a mock pays, or under `invertBidValue` pulls; default: `amount`
        uint256 value; // a loan from Atlas
        uint256 gas; // default: the module's limit
        bytes data; // for your own solver, the call that it makes on itself; `addDelivery` and `addCall` fill a mock's
    }

    /// @notice A user's call and the bids for it. A field that is zero takes its default, except `deadline`.
    struct Auction {
        address module;
        address to;
        bytes data;
        uint256 value;
        uint256 gas; // of the user's call; default: 1,000,000
        uint256 deadline; // a block number, or 0 for none
        uint256 nonce; // default: the user's next
        uint256 gasPrice; // default: 1 gwei
        address user;
        address auctioneer; // default: `governance`
        address bundler; // default: `bundler`, or the user if there is a value
        bool keepOrder; // sends the bids as they were added, and not the best first
        Bid[] bids;
    }

    /// @notice What became of one bid.
    struct BidResult {
        address solver;
        bool won;
        string outcome; // "Won", "Skipped", or the names of its `SolverOutcome`s, joined by ", "
        uint256 amount; // what a winner was measured to pay, and what any other solver offered
        uint256 gasCharge; // the wei that its bidder's bond lost; given once if the bidder has several bids
    }

    /// @notice What a metacall did, whether or not it reverted.
    struct AuctionResult {
        AuctionStatus status;
        bool reverted;
        string reason; // the `ValidCallsResult` of a rejection, or else the name of Atlas's error, if any
        address winner; // the first solver that won, or zero
        uint256 refund; // the wei paid to the bundler
        uint256 surcharge; // the wei that Atlas kept
        BidResult[] bids; // in the order of `Auction.bids`
        string report; // all of this in words, with the reverts that Atlas hides
    }
}
