// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {Ranking} from "../rules/Ranking.sol";
import {Context} from "../state/Context.sol";
import {SolverLock} from "../state/SolverLock.sol";
import {Escrow, SolverChecks} from "./SolverChecks.sol";
import {SolverTurn, Turn} from "./SolverTurn.sol";

/// @notice The three kinds of auction: ordered, ex-post, and with multiple winners.
library Auction {
    using CallBits for uint32;
    using SolverChecks for Escrow;
    using SolverTurn for Turn;

    /// @notice Gives solvers their turns, and returns the sum of the successful bids.
    function run(
        Escrow storage escrow,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        bytes memory tracked
    ) internal returns (uint256 proceeds) {
        uint32 flags = ctx.config.callConfig;
        if (flags.exPostBids()) proceeds = _byFoundBid(escrow, ctx, userOp, solverOps, tracked);
        else proceeds = _inOrder(escrow, ctx, userOp, solverOps, tracked);
        if (ctx.won) return proceeds;

        // Each of multiple winners has been charged by now, so no liability is left for allocateValue to see.
        if (flags.multipleSuccessfulSolvers()) SolverLock.clearLiability();
        bool fellThrough = !flags.multipleSuccessfulSolvers() || (solverOps.length == 1 && ctx.solverOutcome != 0);
        if (ctx.simulation && fellThrough) revert AtlasErrors.SolverSimFail(ctx.solverOutcome);
        if (flags.needsFulfillment()) revert AtlasErrors.UserNotFulfilled();
    }

    /// @dev With multiple winners no turn ever sets `won`, so this runs to the end of the list.
    function _inOrder(
        Escrow storage escrow,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        bytes memory tracked
    ) private returns (uint256 proceeds) {
        for (; ctx.solverIndex < solverOps.length; ++ctx.solverIndex) {
            SolverOperation calldata solverOp = solverOps[ctx.solverIndex];
            Turn memory turn = Turn(gasleft(), solverOp.bidAmount, 0);
            turn.result = escrow.admit(ctx, userOp, solverOp);
            turn.run(escrow.book, ctx, solverOp, tracked);
            if (turn.result == 0) proceeds += turn.bidAmount;
            if (ctx.won) break;
        }
    }

    function _byFoundBid(
        Escrow storage escrow,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        bytes memory tracked
    ) private returns (uint256) {
        Ranking.Entry[] memory ranked = _findBids(escrow, ctx, userOp, solverOps, tracked);
        for (uint256 rank; rank < ranked.length && ranked[rank].amount != 0; ++rank) {
            ctx.solverIndex = uint8(rank);
            SolverOperation calldata solverOp = solverOps[ranked[rank].position];
            Turn memory turn = Turn(gasleft(), ranked[rank].amount, 0);
            turn.result = escrow.readiness(ctx, solverOp);
            turn.run(escrow.book, ctx, solverOp, tracked);
            if (ctx.won) return turn.bidAmount;
        }
        return 0;
    }

    /// @dev Returns the bids highest first, the later one first among equals, and then empty entries.
    function _findBids(
        Escrow storage escrow,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        bytes memory tracked
    ) private returns (Ranking.Entry[] memory ranked) {
        uint256 gasAtStart = gasleft();
        uint256[] memory bids = new uint256[](solverOps.length);
        ctx.bidFind = true;
        for (uint256 i; i < solverOps.length; ++i) {
            SolverOperation calldata solverOp = solverOps[i];
            if (escrow.admit(ctx, userOp, solverOp) == 0) bids[i] = SolverTurn.findBid(ctx, solverOp, tracked);
        }
        ctx.bidFind = false;
        ranked = _rank(bids);
        ctx.ledger.writtenOff += gasAtStart - gasleft();
    }

    function _rank(uint256[] memory bids) private pure returns (Ranking.Entry[] memory ranked) {
        ranked = new Ranking.Entry[](bids.length);
        uint256 count;
        for (uint256 i = bids.length; i > 0; --i) {
            if (bids[i - 1] <= type(uint240).max) Ranking.insert(ranked, count++, Ranking.Entry(i - 1, bids[i - 1]));
        }
    }
}
