// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ObjectiveControl} from "@atlas/objective/ObjectiveControl.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";

/// @title Planner
/// @notice Users sign calls and what must be true of them, as the argument of `pursue`. Solvers choose the order, add
/// steps of their own and supply hints. Keep the user's signature from solvers: Atlas lets whoever holds it skip the
/// auction, and then only what the objective demands is certain.
/// @dev `ObjectiveControl` checks the objective in preOps, runs the plan in preSolver and checks the minimums in
/// postSolver. It needs Cancun. Hooks run by delegatecall in the user's execution environment. There, `address(this)`
/// is the environment and this contract's storage is out of reach: use constants and immutables.
contract Planner is ObjectiveControl {
    /// @notice What solvers bid in; zero for the native token.
    address public constant BID_TOKEN = address(0);

    /// @notice The deployer becomes the module's governance, which may call `setPolicy`.
    constructor(
        address atlas
    )
        ObjectiveControl(
            atlas,
            msg.sender,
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
    {}

    /// @notice The most gas that one solver gets. The user's calls come out of it too.
    function getSolverGasLimit() public pure override returns (uint32) {
        return 3_000_000;
    }

    /// @notice Solvers bid in `BID_TOKEN`.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs last, and hands the user the bid, the proceeds and whatever was not spent.
    function _allocateValueCall(bool solved, address bidToken, uint256, bytes calldata tracked) internal override {
        // Your logic goes here. To keep a share of the bid, leave the minimums whole: the next line checks them.

        _returnEverything(solved, bidToken, tracked);
    }
}
