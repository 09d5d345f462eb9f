// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {LoanLedger} from "./LoanLedger.sol";
import {Lock} from "./Lock.sol";

/// @notice Whose turn it is, what that solver may owe for gas, and what it has approved.
library SolverLock {
    using TransientSlot for *;

    bytes32 private constant SIGNER = keccak256("SolverLock.signer");
    bytes32 private constant SOLVER = keccak256("SolverLock.solver");
    bytes32 private constant LIABILITY = keccak256("SolverLock.liability");
    bytes32 private constant APPROVAL = keccak256("SolverLock.approval");
    bytes32 private constant CALLED_BACK = keccak256("SolverLock.calledBack");
    bytes32 private constant FULFILLED = keccak256("SolverLock.fulfilled");

    /// @notice Starts a turn with a clean slate.
    function begin(address signer_, address solver_, uint256 liability_) internal {
        SIGNER.asAddress().tstore(signer_);
        SOLVER.asAddress().tstore(solver_);
        LIABILITY.asUint256().tstore(liability_);
        APPROVAL.asUint256().tstore(0);
        CALLED_BACK.asBoolean().tstore(false);
        FULFILLED.asBoolean().tstore(false);
    }

    /// @notice Forgets the last turn.
    function clear() internal {
        begin(address(0), address(0), 0);
    }

    /// @notice Records that the turn's gas has been paid for.
    function clearLiability() internal {
        LIABILITY.asUint256().tstore(0);
    }

    /// @notice Records a call of `reconcile`, and returns whether the solver is now square.
    function approve(uint256 amount) internal returns (bool square) {
        APPROVAL.asUint256().tstore(amount);
        CALLED_BACK.asBoolean().tstore(true);
        square = isSquare();
        if (square) FULFILLED.asBoolean().tstore(true);
    }

    /// @notice Whether the loans are repaid and the gas liability is covered, as things stand now.
    function isSquare() internal view returns (bool) {
        // With several winners, a surplus is nobody's in particular, so it covers no one.
        uint256 prepaid = CallBits.multipleSuccessfulSolvers(Lock.callConfig()) ? 0 : LoanLedger.surplus();
        return LoanLedger.open() == 0 && APPROVAL.asUint256().tload() + prepaid >= liability();
    }

    /// @notice The account whose bond pays.
    function signer() internal view returns (address) {
        return SIGNER.asAddress().tload();
    }

    /// @notice The contract that may call `reconcile`.
    function solver() internal view returns (address) {
        return SOLVER.asAddress().tload();
    }

    /// @notice The most that the turn can cost in gas, in wei.
    function liability() internal view returns (uint256) {
        return LIABILITY.asUint256().tload();
    }

    /// @notice Whether `reconcile` has been called in this turn.
    function calledBack() internal view returns (bool) {
        return CALLED_BACK.asBoolean().tload();
    }

    /// @notice Whether a call of `reconcile` left the solver square.
    function fulfilled() internal view returns (bool) {
        return FULFILLED.asBoolean().tload();
    }
}
