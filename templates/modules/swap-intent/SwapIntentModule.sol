// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ExecutionPhase} from "@atlas/types/LockTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {Funds} from "hardhat-atlas/contracts/kit/Funds.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {SwapIntents} from "hardhat-atlas/contracts/kit/SwapIntents.sol";

/// @title SwapIntentModule
/// @notice Sells an exact amount for as much as solvers offer. The user approves Atlas for the token sold and signs a
/// call to `swap`. A solver is sent that amount, and its bid is all that it pays the environment in the token bought.
/// Keep the user's signature from solvers: before 1.6.4, whoever holds it can skip the auction and fill at `minBought`.
/// @dev The hooks and `swap` run by delegatecall in the user's execution environment. There, `address(this)` is the
/// environment and this contract's storage is out of reach: use constants and immutables.
contract SwapIntentModule is DAppControl, ModuleGuards, SwapIntents {
    /// @notice What the user wants. Solvers get it, ABI-encoded, at the start of the forwarded data.
    struct Intent {
        address tokenSold;
        uint256 amountSold;
        address tokenBought; // zero for the native token
        uint256 minBought;
    }

    error FundsUnavailable();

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
                invertBidValue: false,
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
    function swap(Intent calldata intent) external view onlyAtlasEnvironment returns (Intent memory, uint256) {
        // Otherwise each solver would fail, and be charged for it.
        if (!_availableFundsERC20(intent.tokenSold, _user(), intent.amountSold, ExecutionPhase.PreSolver)) {
            revert FundsUnavailable();
        }
        return (intent, Funds.held(intent.tokenBought));
    }

    /// @notice Solvers bid in the token that the user buys.
    function getBidFormat(UserOperation calldata userOp) public pure override returns (address) {
        // Tools also ask with an empty operation, so this does not revert; preOps does the refusing.
        return _isSwap(userOp.data) ? abi.decode(userOp.data[4:], (Intent)).tokenBought : address(0);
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

    /// @dev Runs before the user's call, and admits only `swap` with an intent that makes sense.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        _requireOwnSwap(userOp.dapp, _isSwap(userOp.data));
        Intent memory intent = abi.decode(userOp.data[4:], (Intent));
        _checkIntent(intent.tokenSold, intent.amountSold, intent.tokenBought, intent.minBought);
        return "";
    }

    /// @dev Pays the solver in advance. Atlas undoes this if the solver fails.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));
        _transferUserERC20(intent.tokenSold, solverOp.solver, intent.amountSold);
    }

    /// @dev Fails a solver that delivered too little, so that the next one gets its turn.
    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal override {
        (Intent memory intent, uint256 heldBefore) = abi.decode(tracked, (Intent, uint256));
        _requireDelivery(_user(), intent.tokenBought, heldBefore, intent.minBought);
    }

    /// @dev Runs last, and hands the user what was bought and whatever else the environment holds of both tokens.
    function _allocateValueCall(bool solved, address, uint256, bytes calldata tracked) internal override {
        (Intent memory intent, uint256 heldBefore) = abi.decode(tracked, (Intent, uint256));

        // Your logic goes here. To keep a share, take it from what was delivered above minBought.

        if (solved) _deliver(_user(), intent.tokenBought, heldBefore, intent.minBought);
        _returnFunds(_user(), intent.tokenBought);
        _returnFunds(_user(), intent.tokenSold);
    }

    function _isSwap(bytes calldata data) private pure returns (bool) {
        Intent memory blank;
        return _isCall(data, this.swap.selector, abi.encode(blank).length);
    }
}
