// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {IExecutionEnvironment} from "@atlas/interfaces/IExecutionEnvironment.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ExecutionPhase} from "@atlas/types/LockTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Multi
/// @notice Lets every solver that pays the reserve price run in turn after a call to a listed app, and keeps the bids
/// as revenue for governance.
/// @dev Anyone may bundle and name themselves auctioneer, so the reserve price is the only floor on what a turn costs.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract Multi is DAppControl {
    /// @notice The token that solvers bid in; zero stands for the native token.
    address public constant BID_TOKEN = address(0);

    /// @notice The contracts that a user's call may go to.
    mapping(address target => bool) public isTarget;

    /// @notice The least that one solver may bid.
    uint256 public reservePrice;

    /// @notice All bids that the module has received, collected or not.
    uint256 public totalRevenue;

    event TargetSet(address indexed target, bool allowed);
    event ReservePriceSet(uint256 price);
    event RevenueRecorded(address indexed user, uint256 amount);
    event Collected(address indexed to, uint256 amount);

    error NotGovernance();
    error NotOwnMetacall();
    error UnlistedTarget(address target);
    error BelowReserve(uint256 bid);
    error InvalidRecipient();

    modifier onlyGovernance() {
        if (msg.sender != governance) revert NotGovernance();
        _;
    }

    /// @dev The user's own call leaves from the same environment, and other modules have environments too.
    modifier onlyAllocateHook() {
        (address environment, , uint8 current) = IAtlas(ATLAS).lock();
        if (msg.sender != environment || current != uint8(ExecutionPhase.AllocateValue)) revert NotOwnMetacall();
        if (IExecutionEnvironment(environment).getControl() != address(this)) revert NotOwnMetacall();
        _;
    }

    /// @notice The deployer becomes the module's governance. No call passes until it has listed a target.
    constructor(
        address atlas
    )
        DAppControl(
            atlas,
            msg.sender,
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
    {}

    /// @notice Lets users call a contract through this module, or stops them.
    function setTarget(address target, bool allowed) external onlyGovernance {
        isTarget[target] = allowed;
        emit TargetSet(target, allowed);
    }

    /// @notice Sets the least that one solver may bid. A solver below it fails, and pays for the gas of its turn.
    function setReservePrice(uint256 price) external onlyGovernance {
        reservePrice = price;
        emit ReservePriceSet(price);
    }

    /// @notice Sends all of the bid token that the module holds to `to`.
    function collect(address to) external onlyGovernance {
        if (to == address(0) || to == address(this)) revert InvalidRecipient();
        uint256 amount = BID_TOKEN == address(0) ? address(this).balance : IERC20(BID_TOKEN).balanceOf(address(this));
        emit Collected(to, amount);
        if (BID_TOKEN == address(0)) Address.sendValue(payable(to), amount);
        else SafeERC20.safeTransfer(IERC20(BID_TOKEN), to, amount);
    }

    /// @notice Books the bids of one auction, which have arrived.
    function recordRevenue(uint256 amount) external payable onlyAllocateHook {
        totalRevenue += amount;
        emit RevenueRecorded(IExecutionEnvironment(msg.sender).getUser(), amount);
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs before the user's call. A revert fails the metacall.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        if (!Multi(CONTROL).isTarget(userOp.dapp)) revert UnlistedTarget(userOp.dapp);
        return "";
    }

    /// @dev Runs before each solver. A revert fails that solver alone.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata) internal view override {
        if (solverOp.bidAmount < Multi(CONTROL).reservePrice()) revert BelowReserve(solverOp.bidAmount);

        // Your logic goes here. For example, admit only solvers that you know, by `solverOp.from`.
    }

    /// @dev Runs last. With several winners Atlas always passes `solved` as false, and the sum of the paid bids.
    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata) internal override {
        if (bidAmount > 0) _handOver(bidAmount);

        // What is left came from the user's call, and Atlas would take it. Tokens stay for the user's `withdrawERC20`.
        uint256 balance = address(this).balance;
        if (balance > 0) Address.sendValue(payable(_user()), balance);
    }

    function _handOver(uint256 bids) private {
        if (BID_TOKEN == address(0)) return Multi(CONTROL).recordRevenue{value: bids}(bids);

        // A token may take a fee, so record what arrives.
        uint256 held = IERC20(BID_TOKEN).balanceOf(CONTROL);
        SafeERC20.safeTransfer(IERC20(BID_TOKEN), CONTROL, bids);
        Multi(CONTROL).recordRevenue(IERC20(BID_TOKEN).balanceOf(CONTROL) - held);
    }
}
