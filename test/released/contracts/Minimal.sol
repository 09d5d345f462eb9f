// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Minimal
/// @notice Auctions the right to run straight after any call, and pays the winning bid to the user.
/// @dev Hooks run by delegatecall in the user's execution environment, which also makes the user's call. There,
/// `address(this)` is the environment and this contract's storage is out of reach: use constants and immutables.
contract Minimal is DAppControl {
    /// @notice The token that solvers bid in; zero stands for the native token.
    address public constant BID_TOKEN = address(0);

    /// @notice The deployer becomes the module's governance.
    constructor(
        address atlas
    )
        DAppControl(
            atlas,
            msg.sender,
            CallConfig({
                userNoncesSequential: false,
                dappNoncesSequential: false,
                requirePreOps: false,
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
    {}

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata) internal override {
        // Your logic goes here. To keep a share, take it from bidAmount.

        if (BID_TOKEN != address(0) && bidAmount > 0) SafeERC20.safeTransfer(IERC20(BID_TOKEN), _user(), bidAmount);

        // Pay the whole native balance, not just a bid: the user's call may have brought in a refund or proceeds, and
        // Atlas takes what is left. Other tokens stay here, and the user collects them with `withdrawERC20`.
        uint256 balance = address(this).balance;
        if (balance > 0) Address.sendValue(payable(_user()), balance);
    }
}
