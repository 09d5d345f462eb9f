// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Panic} from "@openzeppelin/contracts/utils/Panic.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {Outcomes} from "../rules/Outcomes.sol";
import {Book} from "../state/BondBook.sol";
import {Context} from "../state/Context.sol";
import {GasLedger} from "../state/GasLedger.sol";
import {LoanLedger} from "../state/LoanLedger.sol";
import {SolverLock} from "../state/SolverLock.sol";
import {SolverChecks} from "./SolverChecks.sol";

/// @notice Shares out the gas bill. Every wei that is collected goes to the bundler or to the surcharge.
library Settlement {
    using CallBits for uint32;

    /// @dev With no winner the bundler gets back at most this much of its cost, so that failing bundles never pay.
    uint256 private constant REFUND_CAP_PERCENT = 80;

    /// @notice Charges the solvers that still owe, and books Atlas's share. The caller pays the refund.
    function settle(
        Book storage book,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) internal returns (uint256 refund, uint256 surcharge) {
        if (LoanLedger.open() != 0) revert AtlasErrors.BorrowsNotRepaid(LoanLedger.lent(), LoanLedger.repaid());

        if (!ctx.won) (refund, surcharge) = _withoutWinner(ctx);
        else if (ctx.config.callConfig.exPostBids()) (refund, surcharge) = _withWinner(book, ctx.ledger, 0);
        else (refund, surcharge) = _withWinner(book, ctx.ledger, _chargeUnreached(book, ctx, userOp, solverOps));
        book.surcharge += surcharge;
    }

    /// @dev Solvers behind the winner pay for their calldata, unless the bundler should not have included them.
    function _chargeUnreached(
        Book storage book,
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) private returns (uint256 collected) {
        uint256 gasAtStart = gasleft();
        for (uint256 i = ctx.solverIndex + 1; i < solverOps.length; ++i) {
            SolverOperation calldata solverOp = solverOps[i];
            uint256 gas = ctx.calldataGas(solverOp);
            // Paid or not, it is no part of the winner's bill.
            ctx.ledger.writtenOff += gas;
            if (!Outcomes.blamesBundler(SolverChecks.verify(ctx, userOp, solverOp))) {
                collected += book.charge(solverOp.from, gas * tx.gasprice);
            }
        }
        ctx.ledger.writtenOff += gasAtStart - gasleft();
    }

    function _withWinner(
        Book storage book,
        GasLedger memory ledger,
        uint256 fromUnreached
    ) private returns (uint256 refund, uint256 surcharge) {
        address winner = SolverLock.signer();
        // The deployed Atlas divides by the price here.
        if (tx.gasprice == 0) Panic.panic(Panic.DIVISION_BY_ZERO);
        // A failed turn is billed more than it costs, so enough of them make this underflow, as on the deployed Atlas.
        uint256 cost = ledger.cost(ledger.marker - gasleft() - ledger.writtenOff - ledger.paidGas);
        uint256 prepaid = LoanLedger.surplus();
        uint256 deficit;
        // Only a charge marks the winner as active in this block.
        if (prepaid > cost) book.credit(winner, prepaid - cost);
        else deficit = cost - prepaid - book.charge(winner, cost - prepaid);
        book.recordTurn(winner, true, cost - deficit);

        surcharge = ledger.atlasShare(ledger.collected + cost);
        refund = ledger.collected + cost - surcharge + fromUnreached;
        if (deficit > refund) revert AtlasErrors.AssignDeficitTooLarge(deficit, refund);
        refund -= deficit;
    }

    function _withoutWinner(Context memory ctx) private view returns (uint256 refund, uint256 surcharge) {
        GasLedger memory ledger = ctx.ledger;
        refund = ledger.collected - ledger.atlasShare(ledger.collected);
        if (!ctx.config.callConfig.multipleSuccessfulSolvers()) {
            uint256 billable = Math.saturatingSub(ledger.marker, gasleft() + ledger.writtenOff);
            refund = Math.min(refund, (billable * tx.gasprice * REFUND_CAP_PERCENT) / 100);
        }
        surcharge = ledger.collected - refund;
        refund += LoanLedger.surplus();
    }
}
