// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {Payouts} from "hardhat-atlas/contracts/kit/Payouts.sol";

/// @title MinimalModule
/// @notice Auctions the right to run straight after any call, and pays the winning bid to the user.
/// @dev Hooks run by delegatecall in the user's execution environment, which also makes the user's call. There,
/// `address(this)` is the environment and this contract's storage is out of reach: use constants and immutables.
contract MinimalModule is DAppControl, ModuleGuards, Payouts, FixedBidToken {
    /// @notice `governance_` may pause the module and change its settings.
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
                requirePreOps: true, // checks the pause, the deadline and the value
                trackPreOpsReturnData: false,
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: false,
                requirePostSolver: false,
                zeroSolvers: true, // the user's call runs even if nobody bids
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
    function _preOpsCall(UserOperation calldata) internal pure override returns (bytes memory) {
        return "";
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool, address bidToken, uint256 /* bidAmount */, bytes calldata) internal override {
        // Your logic goes here. To keep a share, uncomment bidAmount and take it from that.

        // The user gets the rest, and any native refund or proceeds of the call. Other tokens stay in the environment,
        // and the user collects them with `withdrawERC20`.
        _returnFunds(_user(), bidToken);
    }
}
