// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {GasRules} from "../../atlas/rules/GasRules.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {IDAppControl} from "../../interfaces/IDAppControl.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {CallVerification} from "../../libraries/CallVerification.sol";
import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";
import {DAppConfig} from "../../types/ConfigTypes.sol";
import {DAppOperation} from "../../types/DAppOperation.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {AtlasTestTypes} from "../AtlasTestTypes.sol";
import {MockSolver} from "../MockSolver.sol";
import {SentBid, SignedAuction} from "./Metacalls.sol";
import {QuickSignature} from "./QuickSignature.sol";
import {RunnerAccounts} from "./RunnerAccounts.sol";
import {refuse, VM} from "./RunnerVm.sol";

/// @notice Turns an auction into signed operations that are legal under its module's flags.
abstract contract BundleBuilder is AtlasTestTypes, RunnerAccounts {
    using CallBits for uint32;

    uint256 private constant TRANSACTION_GAS = 21_000;
    uint256 private constant DEFAULT_LOAN = 0.001 ether;
    uint256 private constant TRUSTED_LIFETIME = 1_000;

    function _build(Auction memory auction) internal returns (SignedAuction memory bundle) {
        if (auction.user == address(0)) auction.user = _user;
        if (auction.auctioneer == address(0)) auction.auctioneer = _governance;
        if (auction.bundler == address(0)) auction.bundler = auction.value == 0 ? _bundler : auction.user;
        if (auction.bundler.balance < auction.value) refuse("The bundler has less ether than the auction's value.");

        (UserOperation memory userOp, DAppConfig memory config) = _userOperation(auction);
        bytes32 userOpHash = _verification.getUserOperationPayload(userOp);
        userOp.signature = _sign(auction, auction.user, userOpHash);
        if (config.callConfig.allowsTrustedOpHash()) userOpHash = _verification.getUserOperationHash(userOp);

        (bundle.module, bundle.to, bundle.flags) = (auction.module, auction.to, config.callConfig);
        bundle.order = _order(auction, config.callConfig.invertsBidValue());
        SolverOperation[] memory solverOps = new SolverOperation[](auction.bids.length);
        uint256 solverGas;
        for (uint256 i; i < solverOps.length; ++i) {
            solverOps[i] = _solverOperation(auction, auction.bids[bundle.order[i]], config, userOpHash);
            solverGas += solverOps[i].gas < config.solverGasLimit ? solverOps[i].gas : config.solverGasLimit;
        }

        DAppOperation memory dAppOp = _dAppOperation(auction, userOp, solverOps, userOpHash);
        // Bonds and `checkMetacallGasLimit` go by the gas at entry, which is the same here as in the Simulator.
        bundle.sent.gas = GasRules.budget(userOp.gas, solverGas, solverOps.length, config) - TRANSACTION_GAS;
        bundle.sent.data = abi.encodeCall(IAtlas.metacall, (userOp, solverOps, dAppOp, address(0)));
        (bundle.sent.atlas, bundle.sent.bundler, bundle.sent.value) = (userOp.to, auction.bundler, auction.value);
        bundle.bids = _sentBids(auction.bids);
    }

    function _solverOperation(
        Auction memory auction,
        Bid memory bid,
        DAppConfig memory config,
        bytes32 userOpHash
    ) private returns (SolverOperation memory op) {
        if (bid.fault == Fault.NoBond) bid.bidder = newAccount(0);
        else if (bid.bidder == address(0)) bid.bidder = bidderOf(bid.solver);
        (op.from, op.to, op.solver, op.control) = (bid.bidder, address(_atlas), bid.solver, auction.module);
        (op.userOpHash, op.bidToken, op.bidAmount) = (userOpHash, config.bidToken, bid.amount);
        op.value = bid.value == 0 && bid.fault == Fault.KeepLoan ? DEFAULT_LOAN : bid.value;
        op.gas = bid.gas == 0 ? config.solverGasLimit : bid.gas;
        op.maxFeePerGas = auction.gasPrice;

        op.deadline = auction.deadline;
        // A trusted hash is the same for every metacall of a user, and Atlas takes one bid per hash, account and deadline.
        if (op.deadline == 0 && config.callConfig.allowsTrustedOpHash()) {
            op.deadline = SafeBlockNumber.get() + TRUSTED_LIFETIME;
        }
        if (bid.fault == Fault.Expired) op.deadline = SafeBlockNumber.get() - 1;

        op.data = bid.data;
        if (_isMock[bid.solver]) op.data = _mockPlan(bid, config.callConfig.invertsBidValue());
        else if (bid.pay != 0 || (bid.fault != Fault.None && bid.fault <= Fault.KeepLoan)) {
            refuse("Only a mock solver takes `pay`, or a fault other than BadSignature, NoBond and Expired.");
        }
        address signer = bid.fault == Fault.BadSignature ? newAccount(0) : bid.bidder;
        op.signature = _sign(auction, signer, _verification.getSolverPayload(op));
    }

    function _sentBids(Bid[] memory bids) private view returns (SentBid[] memory sent) {
        sent = new SentBid[](bids.length);
        for (uint256 i; i < bids.length; ++i) {
            Bid memory bid = bids[i];
            uint256 payment = bid.pay == 0 ? bid.amount : bid.pay;
            sent[i] = SentBid(
                bid.solver,
                bid.bidder,
                bid.amount,
                payment,
                _isMock[bid.solver],
                bid.fault != Fault.None
            );
        }
    }

    function _userOperation(
        Auction memory auction
    ) private view returns (UserOperation memory op, DAppConfig memory config) {
        (op.from, op.to, op.control, op.dapp) = (auction.user, address(_atlas), auction.module, auction.to);
        (op.data, op.value, op.deadline, op.maxFeePerGas) = (
            auction.data,
            auction.value,
            auction.deadline,
            auction.gasPrice
        );
        op.gas = auction.gas == 0 ? 1_000_000 : auction.gas;
        config = _readConfig(op);
        (op.callConfig, op.dappGasLimit, op.solverGasLimit) = (
            config.callConfig,
            config.dappGasLimit,
            config.solverGasLimit
        );
        op.bundlerSurchargeRate = uint24(config.bundlerSurchargeRate);
        op.nonce = auction.nonce;
        if (op.nonce == 0)
            op.nonce = _verification.getUserNextNonce(op.from, op.callConfig.needsSequentialUserNonces());
        if (op.callConfig.allowsTrustedOpHash() || op.callConfig.allowsUserAuctioneer()) {
            op.sessionKey = auction.auctioneer;
        }
    }

    function _readConfig(UserOperation memory op) private view returns (DAppConfig memory config) {
        IDAppControl module = IDAppControl(op.control);
        try module.getDAppConfig(op) returns (DAppConfig memory answer) {
            return answer;
        } catch {
            // The module cannot make sense of the call. The metacall is still sent, so that a test can see it fail.
            config.callConfig = module.CALL_CONFIG();
            config.solverGasLimit = module.getSolverGasLimit();
            config.dappGasLimit = module.getDAppGasLimit();
        }
    }

    function _dAppOperation(
        Auction memory auction,
        UserOperation memory userOp,
        SolverOperation[] memory solverOps,
        bytes32 userOpHash
    ) private view returns (DAppOperation memory op) {
        (op.from, op.to, op.control, op.bundler) = (auction.auctioneer, userOp.to, auction.module, auction.bundler);
        (op.deadline, op.userOpHash) = (auction.deadline, userOpHash);
        if (userOp.callConfig.needsSequentialDAppNonces()) op.nonce = _verification.getDAppNextNonce(op.from);
        op.callChainHash = CallVerification.getCallChainHash(userOp, solverOps);
        op.signature = _sign(auction, op.from, _verification.getDAppOperationPayload(op));
    }

    /// @dev Atlas asks no signature of the bundler, so a contract or a fork's account can act if it also bundles.
    function _sign(Auction memory auction, address signer, bytes32 digest) private view returns (bytes memory) {
        uint256 key = _keys[signer];
        if (key == 0) {
            if (signer == auction.bundler) return "";
            refuse(
                string.concat(
                    "AtlasTest has no key for ",
                    VM.toString(signer),
                    ". Take the account from newAccount() or newAccount(key), or make it the bundler."
                )
            );
        }
        if (_isKeyPublic[signer]) return QuickSignature.sign(key, digest);
        (uint8 v, bytes32 r, bytes32 s) = VM.sign(key, digest);
        return abi.encodePacked(r, s, v);
    }

    /// @dev Best bid first, and among equals the one that was added first.
    function _order(Auction memory auction, bool inverted) private pure returns (uint256[] memory order) {
        order = new uint256[](auction.bids.length);
        for (uint256 i; i < order.length; ++i) {
            uint256 amount = auction.bids[i].amount;
            uint256 place = i;
            for (; place > 0 && !auction.keepOrder; --place) {
                uint256 rival = auction.bids[order[place - 1]].amount;
                if (inverted ? rival <= amount : rival >= amount) break;
                order[place] = order[place - 1];
            }
            order[place] = i;
        }
    }

    function _mockPlan(Bid memory bid, bool inverted) private pure returns (bytes memory) {
        MockSolver.Plan memory plan;
        if (bid.fault <= Fault.KeepLoan) plan.fault = MockSolver.Fault(uint8(bid.fault));
        plan.inverted = inverted;
        plan.payment = bid.pay == 0 ? bid.amount : bid.pay;
        if (bid.fault == Fault.Underpay && !inverted && (plan.payment == 0 || plan.payment > bid.amount)) {
            refuse("This solver cannot underpay. Bid at least 1, and leave `pay` out.");
        }
        _addSteps(plan, bid.data, 0, 0);
        return abi.encode(plan);
    }

    /// @dev `addDelivery` and `addCall` wrap each step around the earlier ones. The counts are of the later steps.
    function _addSteps(
        MockSolver.Plan memory plan,
        bytes memory steps,
        uint256 deliveries,
        uint256 calls
    ) private pure {
        if (steps.length == 0) {
            (plan.deliveries, plan.calls) = (new MockSolver.Delivery[](deliveries), new MockSolver.Call[](calls));
            return;
        }
        if (bytes32(steps) != bytes32(uint256(5 * 32))) refuse("A mock solver takes no data. Use addCall for it.");
        MockSolver.Call memory step;
        bool isCall;
        (steps, isCall, step.to, step.value, step.data) = abi.decode(steps, (bytes, bool, address, uint256, bytes));
        if (isCall) {
            _addSteps(plan, steps, deliveries, calls + 1);
            plan.calls[plan.calls.length - 1 - calls] = step;
        } else {
            _addSteps(plan, steps, deliveries + 1, calls);
            address token = abi.decode(step.data, (address));
            plan.deliveries[plan.deliveries.length - 1 - deliveries] = MockSolver.Delivery(token, step.to, step.value);
        }
    }
}
