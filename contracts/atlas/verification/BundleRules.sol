// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {CallBits} from "../../libraries/CallBits.sol";
import {DAppConfig} from "../../types/ConfigTypes.sol";
import {DAppOperation} from "../../types/DAppOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {ValidCallsResult as Verdict} from "../../types/ValidCalls.sol";
import {BlockClock} from "../rules/BlockClock.sol";
import {GasRules} from "../rules/GasRules.sol";
import {Bids, Submission} from "./IBundleValidator.sol";

/// @notice The checks of a bundle that need no signature and no storage. Each returns the first that fails.
library BundleRules {
    using CallBits for uint32;

    uint256 private constant MAX_SOLVERS = 254;
    uint256 private constant WINDOW_BELOW = 60_000;
    uint256 private constant WINDOW_ABOVE = 20_000;
    uint256 private constant WINDOW_PER_SOLVER = 33_000;

    /// @notice The auctioneer's commitment to the bids, and whether the auction is open to one who is no signatory.
    function auction(
        Submission memory submission,
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) internal pure returns (Verdict, bool open) {
        uint32 flags = submission.config.callConfig;
        Bids memory bids = submission.bids;
        if (flags.verifyCallChainHash() && dAppOp.callChainHash != bids.callChainHash) {
            return (Verdict.InvalidCallChainHash, false);
        }
        if (flags.allowsUserAuctioneer() && dAppOp.from == userOp.sessionKey) return (Verdict.Valid, true);
        if (flags.allowsSolverAuctioneer() && bids.count > 0 && bids.firstSigner == dAppOp.from) {
            // A solver that runs the auction could make rivals pay for failing behind it.
            if (bids.count > 1) return (Verdict.TooManySolverOps, false);
            if (dAppOp.from == submission.bundler) return (Verdict.Valid, true);
        }
        return (Verdict.Valid, flags.allowsUnknownAuctioneer());
    }

    /// @notice The eight pairs of flags that cannot go together.
    function flagPairs(uint32 flags) internal pure returns (Verdict) {
        if (flags.needsPreOpsReturnData() && flags.needsUserReturnData()) return Verdict.InvalidCallConfig;
        if (flags.multipleSuccessfulSolvers()) {
            if (flags.exPostBids()) return Verdict.ExPostBidsAndMultipleSuccessfulSolversNotSupportedTogether;
            if (flags.invertsBidValue()) return Verdict.InvertsBidValueAndMultipleSuccessfulSolversNotSupportedTogether;
            if (flags.allowsZeroSolvers()) return Verdict.NeedSolversForMultipleSuccessfulSolvers;
            if (flags.allowsSolverAuctioneer()) return Verdict.SolverCannotBeAuctioneerForMultipleSuccessfulSolvers;
            if (flags.needsFulfillment()) return Verdict.CannotRequireFulfillmentForMultipleSuccessfulSolvers;
        }
        if (flags.needsSequentialUserNonces() && flags.needsSequentialDAppNonces())
            return Verdict.BothUserAndDAppNoncesCannotBeSequential;
        if (flags.invertsBidValue() && flags.exPostBids()) return Verdict.InvertBidValueCannotBeExPostBids;
        return Verdict.Valid;
    }

    /// @notice With `trustedOpHash` solvers bid blind, so the user must have picked the auctioneer, and one of them the bundler.
    function trustedParties(
        Submission memory submission,
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) internal pure returns (Verdict) {
        if (submission.simulation || !submission.config.callConfig.allowsTrustedOpHash()) return Verdict.Valid;
        if (userOp.sessionKey != dAppOp.from) return Verdict.InvalidAuctioneer;
        address bundler = submission.bundler;
        if (bundler != dAppOp.from && bundler != dAppOp.bundler && bundler != userOp.from)
            return Verdict.InvalidBundler;
        return Verdict.Valid;
    }

    /// @notice The bundle's size, deadlines, price and value, and that the user signed the module's present terms.
    function terms(
        Submission memory submission,
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) internal view returns (Verdict) {
        DAppConfig memory config = submission.config;
        if (submission.bids.count > MAX_SOLVERS) return Verdict.TooManySolverOps;
        if (BlockClock.hasPassed(userOp.deadline)) return Verdict.UserDeadlineReached;
        if (BlockClock.hasPassed(dAppOp.deadline)) return Verdict.DAppDeadlineReached;
        if (tx.gasprice > userOp.maxFeePerGas) return Verdict.GasPriceHigherThanMax;
        if (submission.value < userOp.value) return Verdict.TxValueLowerThanCallValue;
        if (userOp.callConfig != config.callConfig) return Verdict.CallConfigMismatch;
        if (userOp.dappGasLimit != config.dappGasLimit) return Verdict.DAppGasLimitMismatch;
        if (userOp.solverGasLimit != config.solverGasLimit) return Verdict.SolverGasLimitMismatch;
        if (userOp.bundlerSurchargeRate != config.bundlerSurchargeRate) return Verdict.BundlerSurchargeRateMismatch;
        return Verdict.Valid;
    }

    /// @notice With `checkMetacallGasLimit`, that the gas at entry is near the budget.
    function gasWindow(Submission memory submission, UserOperation calldata userOp) internal pure returns (Verdict) {
        if (!submission.config.callConfig.checkMetacallGasLimit()) return Verdict.Valid;
        Bids memory bids = submission.bids;
        uint256 budget = GasRules.budget(userOp.gas, bids.gas, bids.count, submission.config);
        uint256 slack = WINDOW_PER_SOLVER * bids.count;
        if (submission.gasAtEntry < budget - WINDOW_BELOW - slack) return Verdict.MetacallGasLimitTooLow;
        if (submission.gasAtEntry > budget + WINDOW_ABOVE + slack) return Verdict.MetacallGasLimitTooHigh;
        return Verdict.Valid;
    }
}
