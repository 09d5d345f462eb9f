// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {VM} from "./RunnerVm.sol";

/// @notice The members of two enums as text, which Solidity cannot give. A test keeps the lists equal to the enums.
library ResultNames {
    string private constant OUTCOMES =
        "InvalidSignature InvalidUserHash DeadlinePassedAlt GasPriceBelowUsersAlt InvalidTo UserOutOfGas "
        "AlteredControl AltOpHashMismatch DeadlinePassed GasPriceOverCap InvalidSolver InvalidBidToken "
        "PerBlockLimit InsufficientEscrow GasPriceBelowUsers CallValueTooHigh PreSolverFailed SolverOpReverted "
        "PostSolverFailed BidNotPaid InvertedBidExceedsCeiling BalanceNotReconciled CallbackNotCalled EVMError";

    string private constant REJECTIONS =
        "Valid UserFromInvalid UserSignatureInvalid DAppSignatureInvalid UserNonceInvalid InvalidDAppNonce "
        "UnknownAuctioneerNotAllowed InvalidAuctioneer InvalidBundler InvertBidValueCannotBeExPostBids "
        "GasPriceHigherThanMax TxValueLowerThanCallValue TooManySolverOps UserDeadlineReached DAppDeadlineReached "
        "ExecutionEnvEmpty NoSolverOp InvalidSequence OpHashMismatch DeadlineMismatch InvalidControl "
        "InvalidSolverGasLimit InvalidCallConfig CallConfigMismatch DAppToInvalid UserToInvalid ControlMismatch "
        "InvalidCallChainHash DAppNotEnabled BothUserAndDAppNoncesCannotBeSequential MetacallGasLimitTooLow "
        "MetacallGasLimitTooHigh DAppGasLimitMismatch SolverGasLimitMismatch BundlerSurchargeRateMismatch "
        "ExPostBidsAndMultipleSuccessfulSolversNotSupportedTogether "
        "InvertsBidValueAndMultipleSuccessfulSolversNotSupportedTogether NeedSolversForMultipleSuccessfulSolvers "
        "SolverCannotBeAuctioneerForMultipleSuccessfulSolvers CannotRequireFulfillmentForMultipleSuccessfulSolvers";

    /// @notice The `SolverOutcome`s in a solver's result, joined by ", ".
    function outcomes(uint256 result) internal pure returns (string memory text) {
        string[] memory names = VM.split(OUTCOMES, " ");
        for (uint256 bit; bit < names.length; ++bit) {
            if ((result >> bit) & 1 == 0) continue;
            text = bytes(text).length == 0 ? names[bit] : string.concat(text, ", ", names[bit]);
        }
    }

    /// @notice A `ValidCallsResult`.
    function rejection(uint256 result) internal pure returns (string memory) {
        string[] memory names = VM.split(REJECTIONS, " ");
        return result < names.length ? names[result] : VM.toString(result);
    }
}
