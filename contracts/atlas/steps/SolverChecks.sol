// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IAtlasVerification} from "../../interfaces/IAtlasVerification.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {SolverOutcome} from "../../types/EscrowTypes.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";
import {BlockClock} from "../rules/BlockClock.sol";
import {Outcomes} from "../rules/Outcomes.sol";
import {Account, Book} from "../state/BondBook.sol";
import {Context} from "../state/Context.sol";

/// @notice What solver operations draw on and use up.
struct Escrow {
    Book book;
    mapping(bytes32 id => bool) usedOpIds;
}

/// @notice The checks before a solver runs. Each returns a bitmap of `SolverOutcome`, 0 if all is well.
library SolverChecks {
    using CallBits for uint32;
    using Outcomes for SolverOutcome;

    /// @dev Gas that must remain beyond the solver's own, for the metacall to finish.
    uint256 private constant GAS_RESERVE = 500_000;

    /// @notice All checks: first of the operation itself, then, if it is clean, of whether it can run now.
    function admit(
        Escrow storage escrow,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) internal returns (uint256 result) {
        result = verify(ctx, userOp, solverOp);
        if (solverOp.bidToken != ctx.config.bidToken) result |= SolverOutcome.InvalidBidToken.bit();
        if (result != 0) return result;

        result = readiness(escrow, ctx, solverOp);
        // The recorded gas shows that bid finding stores no id for a solver that is not ready.
        if (ctx.bidFind && result != 0) return result;
        if (ctx.config.callConfig.allowsTrustedOpHash()) result |= _useOpId(escrow, userOp, solverOp);
    }

    /// @notice The verification contract's verdict on the operation.
    function verify(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) internal view returns (uint256) {
        return
            IAtlasVerification(ctx.verification).verifySolverOp(
                solverOp,
                ctx.userOpHash,
                userOp.maxFeePerGas,
                ctx.bundler,
                ctx.config.callConfig.allowsTrustedOpHash()
            );
    }

    /// @notice Whether there are the gas, the funds and the time for the operation.
    function readiness(
        Escrow storage escrow,
        Context memory ctx,
        SolverOperation calldata solverOp
    ) internal view returns (uint256 result) {
        Account storage account = escrow.book.accounts[solverOp.from];

        if (gasleft() < ctx.solverGas(solverOp) + GAS_RESERVE) result = SolverOutcome.UserOutOfGas.bit();
        else if (solverOp.value > address(this).balance) result = SolverOutcome.CallValueTooHigh.bit();
        else if (account.bonded < ctx.liability(solverOp)) result = SolverOutcome.InsufficientEscrow.bit();

        if (BlockClock.hasPassed(solverOp.deadline)) {
            bool trusted = ctx.config.callConfig.allowsTrustedOpHash();
            result |= (trusted ? SolverOutcome.DeadlinePassedAlt : SolverOutcome.DeadlinePassed).bit();
        } else if (account.lastActiveBlock >= SafeBlockNumber.get()) {
            result |= SolverOutcome.PerBlockLimit.bit();
        }
    }

    /// @dev The short hash leaves out the user's nonce, so an id has to stop a bid from being replayed.
    function _useOpId(
        Escrow storage escrow,
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) private returns (uint256) {
        bytes32 id = keccak256(abi.encodePacked(solverOp.userOpHash, solverOp.from, solverOp.deadline));
        bool deadlinesDiffer = userOp.deadline != 0 && solverOp.deadline != 0 && userOp.deadline != solverOp.deadline;
        if (solverOp.control != userOp.control || deadlinesDiffer || escrow.usedOpIds[id]) {
            return SolverOutcome.AltOpHashMismatch.bit();
        }
        escrow.usedOpIds[id] = true;
        return 0;
    }
}
