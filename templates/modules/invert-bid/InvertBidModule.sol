// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {Funds} from "hardhat-atlas/contracts/kit/Funds.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {SwapIntents} from "hardhat-atlas/contracts/kit/SwapIntents.sol";
import {UserTokens} from "hardhat-atlas/contracts/kit/UserTokens.sol";

/// @title InvertBidModule
/// @notice Buys an exact amount for as little as solvers ask. The user approves Atlas for the token sold and signs a
/// call to `swap`. A solver is sent its bid in the token sold, and delivers the token bought to the environment.
/// Keep the user's signature from solvers: before 1.6.4, whoever holds it can skip the auction and fill at `maxSold`.
/// @dev The hooks and `swap` run by delegatecall in the user's execution environment. There, `address(this)` is the
/// environment and this contract's storage is out of reach: use constants and immutables.
contract InvertBidModule is DAppControl, ModuleGuards, SwapIntents {
    /// @notice What the user wants. Solvers get it, ABI-encoded, at the start of the forwarded data.
    struct Intent {
        address tokenSold;
        uint256 maxSold;
        address tokenBought; // zero for the native token
        uint256 amountBought;
    }

    error BidAboveMaximum(uint256 bid, uint256 maximum);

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
                requirePreOps: true, // delegateUser is only safe with a check of what the user calls
                trackPreOpsReturnData: false,
                trackUserReturnData: true, // the later hooks read the intent that `swap` returns
                delegateUser: true, // `swap` runs in the environment
                requirePreSolver: true, // sends the solver the token sold
                requirePostSolver: true, // checks the solver's delivery
                zeroSolvers: false,
                reuseUserOp: true, // a failed metacall reverts, so the user's nonce stays unspent
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: true, // solvers see the intent
                requireFulfillment: true, // an intent that nobody fills reverts, and can be auctioned again
                trustedOpHash: false,
                invertBidValue: true, // the bid is what the solver takes, and the lowest wins
                exPostBids: false,
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
        ModuleGuards(atlas)
    {}

    /// @notice The user's call, which only works inside a metacall. Its result is the tracked data.
    /// @return The intent.
    /// @return What the environment already holds of the token bought, which must not count as a delivery.
    function swap(Intent calldata intent) external onlyAtlasEnvironment returns (Intent memory, uint256) {
        // Atlas measures an inverted bid by what leaves the environment, so the funds must be here first.
        UserTokens.pull(ATLAS, CONTROL, _user(), intent.tokenSold, intent.maxSold);
        return (intent, Funds.held(intent.tokenBought));
    }

    /// @notice Solvers bid in the token that the user sells.
    function getBidFormat(UserOperation calldata userOp) public pure override returns (address) {
        // Tools also ask with an empty operation, so this does not revert; preOps does the refusing.
        return _isSwap(userOp.data) ? abi.decode(userOp.data[4:], (Intent)).tokenSold : address(0);
    }

    /// @notice What the solver takes. The auctioneer must put the lowest first; Atlas's Sorter does the opposite.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs first. Refuses an operation while the module is paused, with a far deadline or none, or with a value
    /// that someone else would pay.
    function _checkUserOperation(UserOperation memory userOp) internal view override {
        _checkOperation(userOp.deadline, SafeBlockNumber.get(), userOp.value, _user(), _bundler());
    }

    /// @dev Runs before the user's call, and admits only `swap` with an intent that makes sense.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        _requireOwnSwap(userOp.dapp, _isSwap(userOp.data));
        Intent memory intent = abi.decode(userOp.data[4:], (Intent));
        _checkIntent(intent.tokenSold, intent.maxSold, intent.tokenBought, intent.amountBought);
        return "";
    }

    /// @dev Pays the solver in advance. Atlas undoes this if the solver fails.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));
        if (solverOp.bidAmount > intent.maxSold) revert BidAboveMaximum(solverOp.bidAmount, intent.maxSold);
        Funds.send(intent.tokenSold, solverOp.solver, solverOp.bidAmount);
    }

    /// @dev Fails a solver that delivered too little, so that the next one gets its turn.
    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal override {
        (Intent memory intent, uint256 heldBefore) = abi.decode(tracked, (Intent, uint256));
        _requireDelivery(_user(), intent.tokenBought, heldBefore, intent.amountBought);
    }

    /// @dev Runs last, and hands the user what was bought and whatever else the environment holds of both tokens.
    function _allocateValueCall(bool solved, address, uint256, bytes calldata tracked) internal override {
        (Intent memory intent, uint256 heldBefore) = abi.decode(tracked, (Intent, uint256));

        // Your logic goes here. To keep a share, take it from what is left of tokenSold.

        if (solved) _deliver(_user(), intent.tokenBought, heldBefore, intent.amountBought);
        _returnFunds(_user(), intent.tokenBought);
        _returnFunds(_user(), intent.tokenSold);
    }

    function _isSwap(bytes calldata data) private pure returns (bool) {
        Intent memory blank;
        return _isCall(data, this.swap.selector, abi.encode(blank).length);
    }
}
