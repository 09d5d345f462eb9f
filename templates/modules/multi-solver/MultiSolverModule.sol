// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {IExecutionEnvironment} from "@atlas/interfaces/IExecutionEnvironment.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {Funds} from "hardhat-atlas/contracts/kit/Funds.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {Payouts} from "hardhat-atlas/contracts/kit/Payouts.sol";

/// @title MultiSolverModule
/// @notice Lets every solver that pays the reserve price run in turn after a call to a listed app, and keeps the bids
/// as revenue for governance.
/// @dev The user's call stands only if a solver paid the reserve price. Otherwise the bundler could send a bid that
/// fails, and take the first turn for nothing, later in its own transaction.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract MultiSolverModule is DAppControl, ModuleGuards, Payouts, FixedBidToken {
    /// @notice The contracts that a user's call may go to.
    mapping(address target => bool) public isTarget;

    /// @notice The least that one solver may bid, and that an auction must bring in.
    uint256 public reservePrice;

    /// @notice All bids that the module has received, collected or not.
    uint256 public totalRevenue;

    event TargetSet(address indexed target, bool allowed);
    event ReservePriceSet(uint256 price);
    event RevenueRecorded(address indexed user, uint256 amount);
    event Collected(address indexed to, uint256 amount);

    error UnlistedTarget(address target);
    error BelowReserve(uint256 bid);

    /// @notice No call passes until `governance_` has listed a target.
    constructor(
        address atlas,
        address governance_
    )
        DAppControl(
            atlas,
            governance_,
            CallConfig({
                userNoncesSequential: false,
                dappNoncesSequential: false,
                requirePreOps: true, // checks the target of the user's call
                trackPreOpsReturnData: false,
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: true, // checks each bid against the reserve price
                requirePostSolver: false,
                zeroSolvers: false,
                reuseUserOp: true, // a failed metacall reverts, so the user's nonce stays unspent
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: false,
                requireFulfillment: false,
                trustedOpHash: false,
                invertBidValue: false,
                exPostBids: false,
                multipleSuccessfulSolvers: true, // the auction goes on after a winner
                checkMetacallGasLimit: false
            })
        )
        ModuleGuards(atlas)
        FixedBidToken(address(0))
    {}

    /// @notice Lets users call a contract through this module, or stops them.
    function setTarget(address target, bool allowed) external onlyGovernance {
        isTarget[target] = allowed;
        emit TargetSet(target, allowed);
    }

    /// @notice Sets the least that one solver may bid. A solver below it fails, and so does an auction with no other.
    function setReservePrice(uint256 price) external onlyGovernance {
        reservePrice = price;
        emit ReservePriceSet(price);
    }

    /// @notice Sends the revenue that the module holds to `to`.
    function collect(address to) external onlyGovernance {
        uint256 amount = _surplus(BID_TOKEN);
        emit Collected(to, amount);
        _paySurplus(BID_TOKEN, to, amount);
    }

    /// @notice Books the bids of one auction, which have arrived.
    function recordRevenue(uint256 amount) external payable onlyOwnHook {
        totalRevenue += amount;
        emit RevenueRecorded(IExecutionEnvironment(msg.sender).getUser(), amount);
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public view override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs first. Refuses an operation while the module is paused, with a far deadline or none, or with a value
    /// that someone else would pay.
    function _checkUserOperation(UserOperation memory userOp) internal view override {
        _checkOperation(userOp.deadline, SafeBlockNumber.get(), userOp.value, _user(), _bundler());
    }

    /// @dev Runs before the user's call. A revert fails the metacall.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        if (!MultiSolverModule(CONTROL).isTarget(userOp.dapp)) revert UnlistedTarget(userOp.dapp);
        return "";
    }

    /// @dev Runs before each solver. A revert fails that solver alone.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata) internal view override {
        _requireReserve(solverOp.bidAmount);

        // Your logic goes here. For example, admit only solvers that you know, by `solverOp.from`.
    }

    /// @dev Runs last. With several winners Atlas always passes `solved` as false, and the sum of the paid bids.
    function _allocateValueCall(bool, address bidToken, uint256 bidAmount, bytes calldata) internal override {
        _requireReserve(bidAmount);
        if (bidAmount > 0) {
            bool native = bidToken == address(0);
            // A token may take a fee, so record what arrives.
            uint256 arrived = native ? bidAmount : Funds.sendMeasured(bidToken, CONTROL, bidAmount);
            MultiSolverModule(CONTROL).recordRevenue{value: native ? bidAmount : 0}(arrived);
        }

        // What is left came from the user's call. Other tokens stay for the user's `withdrawERC20`.
        _returnFunds(_user(), bidToken);
    }

    function _requireReserve(uint256 amount) private view {
        if (amount < MultiSolverModule(CONTROL).reservePrice()) revert BelowReserve(amount);
    }
}
