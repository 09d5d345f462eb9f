// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {EscrowHolder} from "./EscrowHolder.sol";
import {LoanLedger} from "./state/LoanLedger.sol";
import {Lock} from "./state/Lock.sol";
import {SolverLock} from "./state/SolverLock.sol";

/// @notice How the environment and the running solver borrow from Atlas and settle with it.
abstract contract Loans is EscrowHolder {
    /// @inheritdoc IAtlas
    function borrow(uint256 amount) external {
        if (amount == 0) return;
        _requireEnvironment();
        // After `reconcile`, no solver would answer for the loan.
        bool reconciled = SolverLock.calledBack();
        if (reconciled || Lock.phase() > ExecutionPhase.SolverOperation) revert AtlasErrors.WrongPhase();
        if (amount > address(this).balance) revert AtlasErrors.InsufficientAtlETHBalance(address(this).balance, amount);

        LoanLedger.lend(amount);
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @inheritdoc IAtlas
    function contribute() external payable {
        _requireEnvironment();
        LoanLedger.repay(msg.value);
    }

    /// @inheritdoc IAtlas
    function reconcile(uint256 maxApprovedGasSpend) external payable returns (uint256 owed) {
        if (Lock.phase() != ExecutionPhase.SolverOperation) revert AtlasErrors.WrongPhase();
        if (msg.sender != SolverLock.solver()) revert AtlasErrors.InvalidAccess();

        LoanLedger.repay(msg.value);
        uint256 bonded = _escrow.book.accounts[SolverLock.signer()].bonded;
        if (SolverLock.approve(Math.min(maxApprovedGasSpend, bonded))) return 0;
        return Math.saturatingSub(SolverLock.liability() + LoanLedger.lent(), LoanLedger.repaid());
    }

    /// @inheritdoc IAtlas
    function shortfall() external view returns (uint256 gasLiability, uint256 borrowLiability) {
        return (SolverLock.liability(), LoanLedger.open());
    }

    /// @inheritdoc IAtlas
    function solverLockData() external view returns (address currentSolver, bool calledBack, bool fulfilled) {
        return (SolverLock.signer(), SolverLock.calledBack(), SolverLock.fulfilled());
    }

    function _requireEnvironment() private view {
        address environment = Lock.environment();
        if (msg.sender != environment) revert AtlasErrors.InvalidExecutionEnvironment(environment);
    }
}
