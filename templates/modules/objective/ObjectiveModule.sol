// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";
import {ObjectiveRunner} from "hardhat-atlas/contracts/kit/ObjectiveRunner.sol";
import {ObjectiveBoard} from "hardhat-atlas/contracts/standalone/objective/ObjectiveBoard.sol";

/// @title ObjectiveModule
/// @notice Users sign calls and what must be true of them, as the argument of `pursue`. Solvers choose the order, add
/// steps of their own and supply hints. Keep the user's signature from solvers: before 1.6.4, whoever holds it can skip
/// the auction, and then only what the objective demands is certain.
/// @dev It needs Cancun. Hooks run by delegatecall in the user's execution environment. There, `address(this)` is the
/// environment and this contract's storage is out of reach: use constants and immutables.
contract ObjectiveModule is DAppControl, ModuleGuards, ObjectiveRunner, FixedBidToken {
    /// @notice `governance_` may pause the module, change its settings and call `setPolicy`.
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
                requirePreOps: true, // checks the objective
                trackPreOpsReturnData: true, // the later hooks read the objective from it
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: true, // runs the plan
                requirePostSolver: true, // checks the minimums
                zeroSolvers: false,
                reuseUserOp: true, // a failed metacall reverts, so the user's nonce stays unspent
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: false,
                requireFulfillment: true, // an objective that nobody solves reverts, and can be auctioned again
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

    /// @notice The most gas that one solver gets. The user's calls come out of it too.
    function getSolverGasLimit() public pure override returns (uint32) {
        return 3_000_000;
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

    /// @dev Checks the objective, and returns it as the tracked data.
    function _preOpsCall(UserOperation calldata userOp) internal override returns (bytes memory) {
        return _acceptObjective(_user(), userOp.dapp, userOp.data);
    }

    /// @dev Runs the solver's plan. Atlas undoes this if the solver fails.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        _runPlan(
            ObjectiveBoard.Parties(solverOp.userOpHash, _user(), solverOp.solver, solverOp.from),
            solverOp.data,
            tracked
        );
    }

    /// @dev Fails a solver that leaves too little, so that the next one gets its turn.
    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal override {
        _requireMinimums(_user(), tracked);
    }

    /// @dev Runs last, and hands the user the bid, the proceeds and whatever was not spent.
    function _allocateValueCall(bool solved, address bidToken, uint256, bytes calldata tracked) internal override {
        // Your logic goes here. To keep a share of the bid, leave the minimums whole: the next line checks them.

        _returnEverything(_user(), solved, bidToken, tracked);
    }
}
