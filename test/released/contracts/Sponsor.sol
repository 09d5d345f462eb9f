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
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @title Sponsor
/// @notice Pays a listed bundler for a sponsored user's call when no solver wins. A winning solver pays for the gas
/// itself, and its bid goes to the user. The budget is this contract's native balance.
/// @dev A hook cannot measure the metacall's gas, so the payment is a fixed amount of gas at a capped price.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract Sponsor is DAppControl {
    /// @notice The token that solvers bid in; zero stands for the native token.
    address public constant BID_TOKEN = address(0);

    /// @notice Who may send the metacall, and so be paid. Anyone else could sell the user's call to their own solver.
    mapping(address account => bool) public isBundler;

    /// @notice The wei that may still be spent on each user. Addresses cost nothing, so an unknown one gets none.
    mapping(address user => uint256) public allowance;

    /// @notice The gas that is paid for in one metacall, whatever it used.
    uint32 public gasPerCall;

    /// @notice The highest gas price that is paid for, in wei. The bundler bears what is above it.
    uint96 public maxGasPrice;

    event BundlerSet(address indexed account, bool allowed);
    event AllowanceSet(address indexed user, uint256 amount);
    event RateSet(uint32 gasPerCall, uint96 maxGasPrice);
    event Sponsored(address indexed user, uint256 amount);
    event Withdrawn(address indexed to, uint256 amount);

    error NotGovernance();
    error NotOwnMetacall();
    error UnlistedBundler(address account);
    error NotSponsored(address user);
    error ValueNotSponsored();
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

    /// @notice The deployer becomes the module's governance. No call passes until there is a budget, a rate, a bundler
    /// and an allowance.
    constructor(
        address atlas
    )
        DAppControl(
            atlas,
            msg.sender,
            CallConfig({
                userNoncesSequential: false,
                dappNoncesSequential: false,
                requirePreOps: true, // checks the bundler and the user's allowance
                trackPreOpsReturnData: false,
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: false,
                requirePostSolver: false,
                zeroSolvers: true, // the user's call runs, sponsored, if nobody bids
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
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
    {}

    /// @notice Adds to the budget.
    receive() external payable {}

    /// @notice Lets an account bundle, or stops it.
    function setBundler(address account, bool allowed) external onlyGovernance {
        isBundler[account] = allowed;
        emit BundlerSet(account, allowed);
    }

    /// @notice Sets the wei that may still be spent on a user.
    function setAllowance(address user, uint256 amount) external onlyGovernance {
        allowance[user] = amount;
        emit AllowanceSet(user, amount);
    }

    /// @notice Sets what one metacall is paid. Keep `gasUnits` at or below what a call uses, or bundlers gain by it.
    function setRate(uint32 gasUnits, uint96 priceCap) external onlyGovernance {
        (gasPerCall, maxGasPrice) = (gasUnits, priceCap);
        emit RateSet(gasUnits, priceCap);
    }

    /// @notice Takes money out of the budget.
    function withdraw(address to, uint256 amount) external onlyGovernance {
        if (to == address(0) || to == address(this)) revert InvalidRecipient();
        emit Withdrawn(to, amount);
        Address.sendValue(payable(to), amount);
    }

    /// @notice Hands the environment the payment for this metacall, out of its user's allowance.
    function drawGas() external onlyAllocateHook returns (uint256 amount) {
        address user = IExecutionEnvironment(msg.sender).getUser();
        amount = quote(user, tx.gasprice);
        allowance[user] -= amount;
        emit Sponsored(user, amount);
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @notice What a bundler gets for this user's next call at this gas price, if no solver wins. It is zero
    /// unless the allowance and the budget cover the payment in full.
    function quote(address user, uint256 gasPrice) public view returns (uint256) {
        uint256 cost = gasPerCall * Math.min(gasPrice, maxGasPrice);
        return cost > Math.min(allowance[user], address(this).balance) ? 0 : cost;
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs before the user's call. It refuses a call that would go unpaid, so that a simulation warns the bundler.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        Sponsor module = Sponsor(payable(CONTROL));

        // A simulation of the user operation alone has no bundler.
        bool noBundlerYet = _simulation() && _bundler() == address(0);
        if (!noBundlerYet && !module.isBundler(_bundler())) revert UnlistedBundler(_bundler());
        // Atlas holds the gas price to this cap, and a simulation may run at another price than the metacall.
        if (module.quote(userOp.from, userOp.maxFeePerGas) == 0) revert NotSponsored(userOp.from);
        // The bundler would put up the value, and nothing pays that back.
        if (userOp.value > 0) revert ValueNotSponsored();

        // Your logic goes here. To sponsor only calls to your app, check `userOp.dapp`.

        return "";
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool solved, address, uint256 bidAmount, bytes calldata) internal override {
        // The bid, and any native proceeds of the call, are the user's. Atlas would take what is left.
        if (BID_TOKEN != address(0) && bidAmount > 0) SafeERC20.safeTransfer(IERC20(BID_TOKEN), _user(), bidAmount);
        uint256 balance = address(this).balance;
        if (balance > 0) Address.sendValue(payable(_user()), balance);

        // Atlas passes a contribution to the bundler only if nobody won. Otherwise it comes off the winner's gas bill.
        if (!solved) _contributeToAtlas(Sponsor(payable(CONTROL)).drawGas());
    }
}
