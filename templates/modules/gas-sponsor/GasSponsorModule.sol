// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {IExecutionEnvironment} from "@atlas/interfaces/IExecutionEnvironment.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {ListedBundlers} from "hardhat-atlas/contracts/kit/ListedBundlers.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {Payouts} from "hardhat-atlas/contracts/kit/Payouts.sol";

/// @title GasSponsorModule
/// @notice Pays a listed bundler for a sponsored user's call when no solver wins. A winning solver pays for the gas
/// itself, and its bid goes to the user. The budget is this contract's native balance, less what users can claim.
/// @dev A hook cannot measure the metacall's gas, so the payment is a fixed amount of gas at a capped price.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract GasSponsorModule is DAppControl, ModuleGuards, ListedBundlers, Payouts, FixedBidToken {
    /// @notice The wei that may still be spent on each user. Addresses cost nothing, so an unknown one gets none.
    mapping(address user => uint256) public allowance;

    /// @notice The gas that is paid for in one metacall, whatever it used.
    uint32 public gasPerCall;

    /// @notice The highest gas price that is paid for, in wei. The bundler bears what is above it.
    uint96 public maxGasPrice;

    event AllowanceSet(address indexed user, uint256 amount);
    event RateSet(uint32 gasPerCall, uint96 maxGasPrice);
    event Sponsored(address indexed user, uint256 amount);
    event Withdrawn(address indexed to, uint256 amount);

    error NotSponsored(address user);

    /// @notice No call passes until there is a budget, and `governance_` has set a rate, a bundler and an allowance.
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
        ModuleGuards(atlas)
        FixedBidToken(address(0))
    {}

    /// @notice Adds to the budget.
    receive() external payable {}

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
        emit Withdrawn(to, amount);
        _paySurplus(address(0), to, amount);
    }

    /// @notice Hands the environment the payment for this metacall, out of its user's allowance.
    function drawGas() external onlyOwnHook returns (uint256 amount) {
        address user = IExecutionEnvironment(msg.sender).getUser();
        amount = quote(user, tx.gasprice);
        allowance[user] -= amount;
        emit Sponsored(user, amount);
        _paySurplus(address(0), msg.sender, amount);
    }

    /// @notice What a bundler gets for this user's next call at this gas price, if no solver wins. It is zero
    /// unless the allowance and the budget cover the payment in full.
    function quote(address user, uint256 gasPrice) public view returns (uint256) {
        uint256 cost = gasPerCall * Math.min(gasPrice, maxGasPrice);
        return cost > Math.min(allowance[user], _surplus(address(0))) ? 0 : cost;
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

    /// @dev Runs before the user's call. It refuses a call that would go unpaid, so that a simulation warns the bundler.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        _requireListedBundler(_bundler(), _simulation());
        // Atlas holds the gas price to this cap, and a simulation may run at another price than the metacall.
        if (GasSponsorModule(payable(CONTROL)).quote(_user(), userOp.maxFeePerGas) == 0) revert NotSponsored(_user());

        // Your logic goes here. To sponsor only calls to your app, check `userOp.dapp`.

        return "";
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool solved, address bidToken, uint256, bytes calldata) internal override {
        // The bid, and any native proceeds of the call, are the user's.
        _returnFunds(_user(), bidToken);

        // Atlas passes a contribution to the bundler only if nobody won. Otherwise it comes off the winner's gas bill.
        if (!solved) _contributeToAtlas(GasSponsorModule(payable(CONTROL)).drawGas());
    }
}
