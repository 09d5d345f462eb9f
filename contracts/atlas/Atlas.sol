// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IAtlasVerification} from "../interfaces/IAtlasVerification.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {AtlasEvents} from "../types/AtlasEvents.sol";
import {DAppOperation} from "../types/DAppOperation.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {ValidCallsResult} from "../types/ValidCalls.sol";
import {AtlETH} from "./AtlETH.sol";
import {Environments} from "./Environments.sol";
import {Loans} from "./Loans.sol";
import {GasRules} from "./rules/GasRules.sol";
import {Context} from "./state/Context.sol";
import {GasLedger} from "./state/GasLedger.sol";
import {LoanLedger} from "./state/LoanLedger.sol";
import {Lock} from "./state/Lock.sol";
import {SolverLock} from "./state/SolverLock.sol";
import {Auction} from "./steps/Auction.sol";
import {IFrames} from "./steps/IFrames.sol";
import {ModuleSteps} from "./steps/ModuleSteps.sol";
import {Settlement} from "./steps/Settlement.sol";
import {SolverFrame} from "./steps/SolverFrame.sol";
import {Surcharge} from "./Surcharge.sol";
import {Bids, IBundleValidator, Submission} from "./verification/IBundleValidator.sol";

/// @notice An independent implementation of Atlas 1.6 for development chains. It is unaudited.
contract Atlas is IFrames, AtlETH, Surcharge, Loans, Environments {
    using CallBits for uint32;

    /// @dev Kept back from execution, beyond 1/64, so that a failure can still be reported.
    uint256 private constant FAILURE_RESERVE = 40_000;

    /// @inheritdoc IAtlas
    address public immutable VERIFICATION;

    /// @inheritdoc IAtlas
    address public immutable SIMULATOR;

    /// @inheritdoc IAtlas
    address public immutable L2_GAS_CALCULATOR;

    bool private immutable REFUNDS_REJECTED_VALUE;

    /// @notice The verification contract was made for the Atlas at `expected`.
    error VerificationMismatch(address expected);

    modifier onlySelf() {
        if (msg.sender != address(this)) revert AtlasErrors.InvalidAccess();
        _;
    }

    constructor(
        uint256 escrowDuration,
        uint256 atlasSurchargeRate,
        address verification,
        address simulator,
        address initialSurchargeRecipient,
        address l2GasCalculator
    ) AtlETH(escrowDuration) Surcharge(atlasSurchargeRate, initialSurchargeRecipient) {
        address expected = IAtlasVerification(verification).ATLAS();
        if (expected != address(this)) revert VerificationMismatch(expected);
        VERIFICATION = verification;
        SIMULATOR = simulator;
        L2_GAS_CALCULATOR = l2GasCalculator;
        REFUNDS_REJECTED_VALUE = IBundleValidator(verification).refundsRejectedValue();
    }

    /// @notice Accepts plain transfers, and credits them to nobody.
    receive() external payable {}

    /// @inheritdoc IAtlas
    function metacall(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        DAppOperation calldata dAppOp,
        address gasRefundBeneficiary
    ) external payable returns (bool auctionWon) {
        uint256 gasAtEntry = gasleft();
        Context memory ctx = _newContext(userOp, dAppOp);
        Bids memory bids = _summarize(ctx, userOp, solverOps);
        if (!_validate(ctx, userOp, bids, dAppOp, gasAtEntry)) return false;

        ctx.solverCount = uint8(solverOps.length);
        ctx.openLedger(userOp, solverOps, bids.gas, gasAtEntry);
        Lock.acquire(ctx.environment, ctx.config.callConfig);
        LoanLedger.repay(msg.value);
        SolverLock.begin(address(0), address(0), ctx.ledger.cost(ctx.ledger.shared));

        auctionWon = _execute(ctx, userOp, solverOps, gasRefundBeneficiary);

        SolverLock.clear();
        LoanLedger.clear();
        Lock.release();
    }

    /// @inheritdoc IFrames
    function executeFrame(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external onlySelf returns (GasLedger memory, uint8, bool) {
        bytes memory tracked = ModuleSteps.beforeAuction(ctx, userOp);
        uint256 proceeds = Auction.run(_escrow, ctx, userOp, solverOps, tracked);
        ModuleSteps.allocate(ctx, proceeds, tracked);
        return (ctx.ledger, ctx.solverIndex, ctx.won);
    }

    /// @inheritdoc IFrames
    function solverFrame(
        Context memory ctx,
        SolverOperation calldata solverOp,
        uint256 bidAmount,
        bytes calldata tracked
    ) external onlySelf returns (uint256 measuredBid) {
        return SolverFrame.run(ctx, solverOp, bidAmount, tracked);
    }

    /// @inheritdoc IAtlas
    function lock() external view returns (address activeEnvironment, uint32 callConfig, uint8 phase) {
        return (Lock.environment(), Lock.callConfig(), uint8(Lock.phase()));
    }

    /// @inheritdoc IAtlas
    function isUnlocked() external view returns (bool) {
        return Lock.isFree();
    }

    /// @inheritdoc IAtlas
    function solverOpHashes(bytes32 opHash) external view returns (bool) {
        return _escrow.usedOpIds[opHash];
    }

    function _newContext(
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) private returns (Context memory ctx) {
        ctx.config = IDAppControl(userOp.control).getDAppConfig(userOp);
        ctx.environment = _ensureEnvironment(userOp.from, userOp.control, ctx.config.callConfig);
        ctx.verification = VERIFICATION;
        ctx.calculator = L2_GAS_CALCULATOR;
        ctx.simulation = msg.sender == SIMULATOR;
        ctx.bundler = ctx.simulation ? dAppOp.bundler : msg.sender;
        ctx.userOpHash = dAppOp.userOpHash;
        ctx.dappGasLeft = ctx.config.dappGasLimit;
        ctx.ledger.atlasRate = getAtlasSurchargeRate();
        ctx.ledger.bundlerRate = ctx.config.bundlerSurchargeRate;
    }

    function _summarize(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) private pure returns (Bids memory bids) {
        bids.count = solverOps.length;
        if (bids.count != 0) bids.firstSigner = solverOps[0].from;
        bids.gas = GasRules.allSolverGas(solverOps, ctx.config.solverGasLimit);
        // `CallVerification` would first copy the operations to memory.
        if (ctx.config.callConfig.verifyCallChainHash())
            bids.callChainHash = keccak256(bytes.concat(abi.encode(userOp), abi.encode(solverOps)));
    }

    /// @dev Returns false for a bundle that is refused without a revert, so that its nonces stay spent.
    function _validate(
        Context memory ctx,
        UserOperation calldata userOp,
        Bids memory bids,
        DAppOperation calldata dAppOp,
        uint256 gasAtEntry
    ) private returns (bool) {
        Submission memory submission = Submission(ctx.config, ctx.bundler, msg.value, gasAtEntry, ctx.simulation, bids);
        ValidCallsResult result = IBundleValidator(VERIFICATION).validateBundle(submission, userOp, dAppOp);
        if (result == ValidCallsResult.Valid) return true;

        if (ctx.simulation) revert AtlasErrors.VerificationSimFail(result);
        if (result < ValidCallsResult.GasPriceHigherThanMax || ctx.config.callConfig.allowsReuseUserOps())
            revert AtlasErrors.ValidCalls(result);
        if (REFUNDS_REJECTED_VALUE) _pay(msg.sender, msg.value);
        return false;
    }

    function _execute(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        address beneficiary
    ) private returns (bool won) {
        bytes memory data = abi.encodeCall(IFrames.executeFrame, (ctx, userOp, solverOps));
        bool ok;
        (ok, data) = address(this).call{gas: (gasleft() * 63) / 64 - FAILURE_RESERVE}(data);
        Lock.enter(ExecutionPhase.FullyLocked);
        if (!ok) {
            _handleFailure(ctx, data);
            emit AtlasEvents.MetacallResult(msg.sender, userOp.from, false, 0, 0);
            return false;
        }

        (ctx.ledger, ctx.solverIndex, ctx.won) = abi.decode(data, (GasLedger, uint8, bool));
        (uint256 refund, uint256 surcharge) = Settlement.settle(_escrow.book, ctx, userOp, solverOps);
        _pay(beneficiary == address(0) ? ctx.bundler : beneficiary, refund);
        if (ctx.simulation) revert AtlasErrors.SimulationPassed();
        emit AtlasEvents.MetacallResult(msg.sender, userOp.from, ctx.won, refund, surcharge);
        return ctx.won;
    }

    /// @dev Reverts, or else returns the bundler's value and leaves the nonces spent.
    function _handleFailure(Context memory ctx, bytes memory reason) private {
        if (ctx.simulation) LowLevelCall.bubbleRevert(reason);
        bytes4 selector = bytes4(reason);
        if (selector == AtlasErrors.UserNotFulfilled.selector || ctx.config.callConfig.allowsReuseUserOps()) {
            LowLevelCall.bubbleRevert(abi.encodePacked(selector));
        }
        _pay(msg.sender, msg.value);
    }

    function _pay(address to, uint256 amount) private {
        if (amount != 0) Address.sendValue(payable(to), amount);
    }
}
