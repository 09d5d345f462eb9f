// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";
import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {IAtlasVerification} from "../interfaces/IAtlasVerification.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {DAppOperation} from "../types/DAppOperation.sol";
import {SolverOutcome} from "../types/EscrowTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {ValidCallsResult as Verdict} from "../types/ValidCalls.sol";
import {Outcomes} from "./rules/Outcomes.sol";
import {BundleRules} from "./verification/BundleRules.sol";
import {Digests} from "./verification/Digests.sol";
import {IBundleValidator, Submission} from "./verification/IBundleValidator.sol";
import {Nonces} from "./verification/Nonces.sol";
import {Release} from "./verification/Release.sol";
import {Signatories} from "./verification/Signatories.sol";

/// @notice Decides whether a bundle may run. The order of the checks is part of the protocol.
/// @dev This is release 1.6.3. `VersionedVerification` can be any.
contract AtlasVerification is IBundleValidator, Nonces, Signatories, Digests, EIP712 {
    using BundleRules for Submission;
    using CallBits for uint32;
    using Outcomes for SolverOutcome;

    /// @inheritdoc IAtlasVerification
    address public immutable L2_GAS_CALCULATOR;

    constructor(
        address atlas,
        address l2GasCalculator,
        string memory version
    ) Signatories(atlas) EIP712("AtlasVerification", version) {
        L2_GAS_CALCULATOR = l2GasCalculator;
    }

    /// @inheritdoc IBundleValidator
    function validateBundle(
        Submission memory submission,
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) external returns (Verdict verdict) {
        if (msg.sender != ATLAS) revert AtlasErrors.InvalidCaller();

        verdict = _checkUser(submission, userOp);
        if (verdict != Verdict.Valid) return verdict;

        bool open;
        (verdict, open) = submission.auction(userOp, dAppOp);
        if (verdict == Verdict.Valid || submission.simulation) verdict = _checkAuctioneer(submission, dAppOp, open);
        if (verdict == Verdict.Valid) verdict = BundleRules.flagPairs(submission.config.callConfig);
        if (verdict == Verdict.Valid) verdict = submission.trustedParties(userOp, dAppOp);
        if (verdict == Verdict.Valid) verdict = submission.terms(userOp, dAppOp);
        if (verdict == Verdict.Valid) verdict = submission.gasWindow(userOp);
        if (verdict != Verdict.Valid || submission.simulation) return verdict;

        uint32 flags = submission.config.callConfig;
        if (submission.bids.count == 0 && (!flags.allowsZeroSolvers() || flags.needsFulfillment()))
            return Verdict.NoSolverOp;
        if (dAppOp.userOpHash != getUserOperationHash(userOp)) return Verdict.OpHashMismatch;
    }

    /// @inheritdoc IBundleValidator
    function refundsRejectedValue() external view returns (bool) {
        return _release() != Release.V162;
    }

    /// @inheritdoc IAtlasVerification
    function verifySolverOp(
        SolverOperation calldata solverOp,
        bytes32 userOpHash,
        uint256 userMaxFeePerGas,
        address bundler,
        bool allowsTrustedOpHash
    ) external view returns (uint256 result) {
        if (solverOp.from != bundler && !_signedBy(solverOp.from, getSolverPayload(solverOp), solverOp.signature)) {
            return SolverOutcome.InvalidSignature.bit();
        }
        if (solverOp.userOpHash != userOpHash) result |= SolverOutcome.InvalidUserHash.bit();
        if (solverOp.to != ATLAS) result |= SolverOutcome.InvalidTo.bit();
        if (solverOp.maxFeePerGas < tx.gasprice) result |= SolverOutcome.GasPriceOverCap.bit();
        if (solverOp.maxFeePerGas < userMaxFeePerGas) {
            result |= (allowsTrustedOpHash ? SolverOutcome.GasPriceBelowUsersAlt : SolverOutcome.GasPriceBelowUsers)
                .bit();
        }
        if (_isProtocol(solverOp.solver)) result |= SolverOutcome.InvalidSolver.bit();
    }

    /// @inheritdoc IAtlasVerification
    function verifyCallConfig(uint32 callConfig) external pure returns (Verdict) {
        return BundleRules.flagPairs(callConfig);
    }

    /// @inheritdoc IAtlasVerification
    function getDomainSeparator() external view returns (bytes32 domainSeparator) {
        return _domainSeparatorV4();
    }

    /// @inheritdoc IAtlasVerification
    function eip712Domain()
        public
        view
        override(EIP712, IAtlasVerification)
        returns (
            bytes1 fields,
            string memory name,
            string memory version,
            uint256 chainId,
            address verifyingContract,
            bytes32 salt,
            uint256[] memory extensions
        )
    {
        return EIP712.eip712Domain();
    }

    function _release() internal view virtual returns (Release) {
        return Release.V163;
    }

    function _digest(bytes32 structHash) internal view override returns (bytes32) {
        return _hashTypedDataV4(structHash);
    }

    function _checkUser(Submission memory submission, UserOperation calldata userOp) private returns (Verdict) {
        if (_isProtocol(userOp.from)) return Verdict.UserFromInvalid;
        if (userOp.to != ATLAS) return Verdict.UserToInvalid;

        bool excused = userOp.from == submission.bundler || (submission.simulation && userOp.signature.length == 0);
        if (!excused && !_signedByUser(userOp)) return Verdict.UserSignatureInvalid;
        if (userOp.control != submission.config.to) return Verdict.ControlMismatch;

        bool sequential = submission.config.callConfig.needsSequentialUserNonces();
        return
            _useUserNonce(userOp.from, userOp.nonce, sequential, submission.simulation)
                ? Verdict.Valid
                : Verdict.UserNonceInvalid;
    }

    function _checkAuctioneer(
        Submission memory submission,
        DAppOperation calldata dAppOp,
        bool open
    ) private returns (Verdict) {
        if (dAppOp.to != ATLAS) return Verdict.DAppToInvalid;

        bool excused = dAppOp.from == submission.bundler || (submission.simulation && dAppOp.signature.length == 0);
        if (!excused && !_signedBy(dAppOp.from, getDAppOperationPayload(dAppOp), dAppOp.signature))
            return Verdict.DAppSignatureInvalid;

        address control = submission.config.to;
        if (dAppOp.control != control) return Verdict.InvalidControl;
        if (submission.simulation && dAppOp.from == address(0)) return Verdict.Valid;

        bool sequential = submission.config.callConfig.needsSequentialDAppNonces();
        if (sequential && !_useDAppNonce(dAppOp.from, dAppOp.nonce, submission.simulation))
            return Verdict.InvalidDAppNonce;
        if (open) return Verdict.Valid;

        bool replaced = dAppOp.bundler != address(0) && dAppOp.bundler != submission.bundler;
        if (replaced && !isDAppSignatory(control, submission.bundler)) return Verdict.InvalidBundler;
        if (excused && _release() < Release.V164) return Verdict.Valid;
        return isDAppSignatory(control, dAppOp.from) ? Verdict.Valid : Verdict.DAppNotEnabled;
    }

    /// @dev ECDSA comes first even for an account with code, so that an EIP-7702 account passes with its own key.
    function _signedByUser(UserOperation calldata userOp) private view returns (bool) {
        bytes32 digest = getUserOperationPayload(userOp);
        return
            _signedBy(userOp.from, digest, userOp.signature) ||
            (userOp.from.code.length != 0 &&
                SignatureChecker.isValidERC1271SignatureNow(userOp.from, digest, userOp.signature));
    }

    function _isProtocol(address account) private view returns (bool) {
        return account == ATLAS || account == address(this);
    }
}
