// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {AtlasEvents} from "../../types/AtlasEvents.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {GasRules} from "../rules/GasRules.sol";
import {Outcomes} from "../rules/Outcomes.sol";
import {Book} from "../state/BondBook.sol";
import {Context} from "../state/Context.sol";
import {IFrames} from "./IFrames.sol";

/// @notice A solver's turn as it stands.
struct Turn {
    uint256 gasAtStart;
    uint256 bidAmount; // as offered, and after a success as measured
    uint256 result;
}

/// @notice The outside of a solver's frame: entering it, and charging for and reporting what happened.
library SolverTurn {
    /// @dev What is written off on top of a turn that is the bundler's fault.
    uint256 private constant WRITE_OFF_OVERHEAD = 4_500;

    /// @notice Runs the solver if its checks left `turn.result` clean, then closes the turn.
    function run(
        Turn memory turn,
        Book storage book,
        Context memory ctx,
        SolverOperation calldata solverOp,
        bytes memory tracked
    ) internal {
        if (turn.result == 0) {
            (bool ok, bytes memory answer) = _enterFrame(ctx, solverOp, turn.bidAmount, tracked);
            if (ok) turn.bidAmount = abi.decode(answer, (uint256));
            else turn.result = Outcomes.bit(Outcomes.fromError(bytes4(answer)));
        }
        ctx.solverOutcome = uint24(turn.result);
        ctx.won = turn.result == 0 && !CallBits.multipleSuccessfulSolvers(ctx.config.callConfig);
        // The event comes first, so that its gas is part of this turn and not of the winner's bill.
        _report(turn, ctx, solverOp);
        if (!ctx.won) _charge(turn, book, ctx, solverOp);
    }

    /// @notice Learns what the solver would pay, in a frame that is thrown away. Returns 0 if it fails.
    function findBid(
        Context memory ctx,
        SolverOperation calldata solverOp,
        bytes memory tracked
    ) internal returns (uint256) {
        (, bytes memory answer) = _enterFrame(ctx, solverOp, solverOp.bidAmount, tracked);
        if (bytes4(answer) != AtlasErrors.BidFindSuccessful.selector) return 0;
        return abi.decode(Bytes.slice(answer, 4), (uint256));
    }

    function _enterFrame(
        Context memory ctx,
        SolverOperation calldata solverOp,
        uint256 bidAmount,
        bytes memory tracked
    ) private returns (bool, bytes memory) {
        bytes memory data = abi.encodeCall(IFrames.solverFrame, (ctx, solverOp, bidAmount, tracked));
        return address(this).call{gas: ctx.solverGas(solverOp)}(data);
    }

    function _charge(
        Turn memory turn,
        Book storage book,
        Context memory ctx,
        SolverOperation calldata solverOp
    ) private {
        uint256 gas = ctx.calldataGas(solverOp) + turn.gasAtStart - gasleft();
        if (Outcomes.blamesBundler(turn.result)) {
            ctx.ledger.writtenOff += gas + WRITE_OFF_OVERHEAD;
            return;
        }
        gas += GasRules.FAILURE_OVERHEAD;
        uint256 due = ctx.ledger.cost(gas);
        uint256 paid = book.charge(solverOp.from, due);
        book.recordTurn(solverOp.from, false, paid);
        ctx.ledger.bookFailure(gas, due, paid);
    }

    function _report(Turn memory turn, Context memory ctx, SolverOperation calldata solverOp) private {
        emit AtlasEvents.SolverTxResult(
            solverOp.solver,
            solverOp.from,
            ctx.config.to,
            solverOp.bidToken,
            turn.bidAmount,
            Outcomes.executed(turn.result),
            turn.result == 0,
            turn.result
        );
    }
}
