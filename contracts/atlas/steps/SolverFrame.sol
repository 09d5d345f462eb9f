// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IExecutionEnvironment} from "../../interfaces/IExecutionEnvironment.sol";
import {ISolverContract} from "../../interfaces/ISolverContract.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {SolverTracker} from "../../types/EscrowTypes.sol";
import {ExecutionPhase} from "../../types/LockTypes.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {Context} from "../state/Context.sol";
import {LoanLedger} from "../state/LoanLedger.sol";
import {Lock} from "../state/Lock.sol";
import {SolverLock} from "../state/SolverLock.sol";

/// @notice The inside of a solver's frame. The error that it reverts with names the outcome.
library SolverFrame {
    /// @notice Runs preSolver, the solver and postSolver, checks that all debts are covered, and returns the bid.
    function run(
        Context memory ctx,
        SolverOperation calldata solverOp,
        uint256 bidAmount,
        bytes memory tracked
    ) internal returns (uint256) {
        SolverLock.begin(solverOp.from, solverOp.solver, ctx.liability(solverOp));

        SolverTracker memory tracker = _track(
            ctx,
            ExecutionPhase.PreSolver,
            abi.encodeCall(IExecutionEnvironment.solverPreTryCatch, (bidAmount, solverOp, tracked))
        );
        _callSolver(ctx, solverOp, bidAmount, CallBits.forwardReturnData(ctx.config.callConfig) ? tracked : bytes(""));
        tracker = _track(
            ctx,
            ExecutionPhase.PostSolver,
            abi.encodeCall(IExecutionEnvironment.solverPostTryCatch, (solverOp, tracked, tracker))
        );

        if (!SolverLock.calledBack()) revert AtlasErrors.CallbackNotCalled();
        if (!SolverLock.fulfilled() && !SolverLock.isSquare()) revert AtlasErrors.BalanceNotReconciled();
        if (ctx.bidFind) revert AtlasErrors.BidFindSuccessful(tracker.bidAmount);
        return tracker.bidAmount;
    }

    function _track(
        Context memory ctx,
        ExecutionPhase phase,
        bytes memory data
    ) private returns (SolverTracker memory) {
        (bool ok, bytes memory result) = ctx.callEnvironment(phase, data, gasleft(), 0);
        if (!ok) LowLevelCall.bubbleRevert(result);
        return abi.decode(result, (SolverTracker));
    }

    function _callSolver(
        Context memory ctx,
        SolverOperation calldata solverOp,
        uint256 bidAmount,
        bytes memory forwarded
    ) private {
        Lock.enter(ExecutionPhase.SolverOperation);
        LoanLedger.lend(solverOp.value);
        bytes memory data = abi.encodeCall(
            ISolverContract.atlasSolverCall,
            (solverOp.from, ctx.environment, solverOp.bidToken, bidAmount, solverOp.data, forwarded)
        );
        // Return data is never copied: a solver could make that cost any amount of gas.
        if (!LowLevelCall.callNoReturn(solverOp.solver, solverOp.value, data)) revert AtlasErrors.SolverOpReverted();
    }
}
