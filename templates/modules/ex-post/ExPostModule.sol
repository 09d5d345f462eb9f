// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {RouterSwaps} from "hardhat-atlas/contracts/kit/RouterSwaps.sol";

/// @title ExPostModule
/// @notice Runs a Uniswap V2 swap, tries every solver on chain, and splits the best payment between user and app.
/// The user approves Atlas for the token sold, and signs an ordinary call to the router.
/// With trustedOpHash, the user's session key names the auctioneer, and solvers sign a hash that leaves the swap out,
/// so they must pay from what they earn on chain.
/// @dev Hooks run by delegatecall in the user's execution environment, which also makes the user's call. There,
/// `address(this)` is the environment and this contract's storage is out of reach: use constants and immutables.
contract ExPostModule is DAppControl, ModuleGuards, RouterSwaps, FixedBidToken {
    /// @notice The app's share of a bid, in parts of 10,000. The user gets the rest.
    uint256 public constant APP_SHARE = 1_000;

    /// @notice `governance_` may pause the module, change its settings and collect its revenue.
    constructor(
        address atlas,
        address router,
        address governance_
    )
        DAppControl(
            atlas,
            governance_,
            CallConfig({
                userNoncesSequential: false,
                dappNoncesSequential: false,
                requirePreOps: true, // checks the swap and pulls the tokens that it sells
                trackPreOpsReturnData: true, // tells allocateValue which token to refund
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: false,
                requirePostSolver: false,
                zeroSolvers: true, // the swap runs even if nobody bids
                reuseUserOp: true, // a failed metacall reverts, so a stranger cannot spend the user's nonce
                userAuctioneer: true, // the user's session key runs the auction
                solverAuctioneer: false,
                unknownAuctioneer: true, // the auctioneer need not be one of the app's signatories
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: false,
                requireFulfillment: false,
                trustedOpHash: true, // solvers can sign before the swap is known; only the session key can close
                invertBidValue: false,
                exPostBids: true, // Atlas tries every solver and ranks them by what they pay
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
        ModuleGuards(atlas)
        RouterSwaps(router)
        FixedBidToken(address(0))
    {}

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public view override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one. With exPostBids it is only the least that the solver must pay.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs first. Refuses an operation while the module is paused, with a far deadline or none, or with a value
    /// that someone else would pay.
    function _checkUserOperation(UserOperation memory userOp) internal view override {
        _checkOperation(userOp.deadline, SafeBlockNumber.get(), userOp.value, _user(), _bundler());
    }

    /// @dev Checks the swap and funds it. Returns `abi.encode(address[] path, uint256 maxSold)`.
    function _preOpsCall(UserOperation calldata userOp) internal override returns (bytes memory) {
        return _fundSwap(_user(), userOp.dapp, userOp.data);
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool, address bidToken, uint256 bidAmount, bytes calldata tracked) internal override {
        // Your logic goes here. What you do not take from the bid goes to the user.
        _keepRevenue(bidToken, (bidAmount * APP_SHARE) / 10_000);

        _settleSwap(_user(), bidToken, tracked);
    }
}
