// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {SolverOutcome} from "../../types/EscrowTypes.sol";

/// @notice Builds and reads the bitmap that is a solver's result.
library Outcomes {
    /// @notice The bitmap with only this outcome.
    function bit(SolverOutcome outcome) internal pure returns (uint256) {
        return 1 << uint256(outcome);
    }

    /// @notice Whether any of the bundler's outcomes is set, which frees the solver from paying.
    function blamesBundler(uint256 result) internal pure returns (bool) {
        return result % bit(SolverOutcome.DeadlinePassed) != 0;
    }

    /// @notice Whether the turn got as far as the solver's contract.
    function executed(uint256 result) internal pure returns (bool) {
        return result == 0 || result >= bit(SolverOutcome.SolverOpReverted);
    }

    /// @notice The outcome for an error out of a solver's frame.
    /// @dev `InvertedBidExceedsCeiling` has a bit of its own, but the deployed Atlas reports it as `EVMError`.
    function fromError(bytes4 selector) internal pure returns (SolverOutcome) {
        if (selector == AtlasErrors.InvalidSolver.selector) return SolverOutcome.InvalidSolver;
        if (selector == AtlasErrors.AlteredControl.selector) return SolverOutcome.AlteredControl;
        if (selector == AtlasErrors.PreSolverFailed.selector) return SolverOutcome.PreSolverFailed;
        if (selector == AtlasErrors.SolverOpReverted.selector) return SolverOutcome.SolverOpReverted;
        if (selector == AtlasErrors.PostSolverFailed.selector) return SolverOutcome.PostSolverFailed;
        if (selector == AtlasErrors.BidNotPaid.selector) return SolverOutcome.BidNotPaid;
        if (selector == AtlasErrors.CallbackNotCalled.selector) return SolverOutcome.CallbackNotCalled;
        if (selector == AtlasErrors.BalanceNotReconciled.selector) return SolverOutcome.BalanceNotReconciled;
        return SolverOutcome.EVMError;
    }
}
