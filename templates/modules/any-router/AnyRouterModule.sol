// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {MeasuredSwaps} from "hardhat-atlas/contracts/kit/MeasuredSwaps.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";

/// @title AnyRouterModule
/// @notice Auctions the right to run straight after a swap through any listed router, and splits the bid between user
/// and app. Governance lists routers with `setRouter`. The user approves Atlas, or signs a permit, and calls `swap`.
/// Keep the user's signature from solvers: before 1.6.4, whoever holds it can bundle the swap with bids of their choice.
/// @dev The hooks and the swap run by delegatecall in the user's execution environment. There, `address(this)` is the
/// environment and this contract's storage is out of reach: use constants and immutables.
contract AnyRouterModule is DAppControl, ModuleGuards, MeasuredSwaps, FixedBidToken {
    /// @notice The app's share of a bid, in parts of 10,000. The user gets the rest.
    uint256 public constant APP_SHARE = 1_000;

    /// @dev The environment emits it.
    event RebatePaid(address indexed user, address token, uint256 amount);

    /// @notice `governance_` may list routers, pause the module, change its settings and collect its revenue.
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
                trackUserReturnData: true, // tells allocateValue which tokens to return
                delegateUser: true, // the swap runs in the environment
                requirePreSolver: false,
                requirePostSolver: false,
                zeroSolvers: true, // the swap runs even if nobody bids
                reuseUserOp: true, // a failed metacall reverts, so the user's nonce stays unspent
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: true, // solvers get the tokens and the pools
                requireFulfillment: false,
                trustedOpHash: false,
                invertBidValue: false,
                exPostBids: true, // hints hide the swap, so a solver learns only on chain what it can pay
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
        ModuleGuards(atlas)
        FixedBidToken(address(0))
    {}

    /// @notice The user's call, which only works inside a metacall. To sell the native token, send it as the value.
    /// @return The token sold, the token bought and the pools. Solvers get this as forwarded data.
    function swap(
        Swap calldata order
    ) external payable onlyAtlasEnvironment returns (address, address, address[] memory) {
        _runSwap(_user(), order);
        return (order.tokenIn, order.tokenOut, order.pools);
    }

    /// @notice The same, with a permit in place of an approval.
    function swapWithPermit(
        Swap calldata order,
        Permit calldata permit
    ) external onlyAtlasEnvironment returns (address, address, address[] memory) {
        _usePermit(_user(), order, permit);
        _runSwap(_user(), order);
        return (order.tokenIn, order.tokenOut, order.pools);
    }

    /// @notice The pools of a user's call, which the auctioneer announces in place of that call.
    function getPoolHints(bytes calldata userOpData) external pure returns (address[] memory pools) {
        if (_isSwap(userOpData)) pools = abi.decode(userOpData[4:], (Swap)).pools;
    }

    /// @notice The most gas that one solver gets. Finding a backrun's size on chain takes several quotes.
    function getSolverGasLimit() public pure override returns (uint32) {
        return 2_000_000;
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

    /// @dev Runs before the user's call, and admits only a swap that makes sense.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        _checkSwap(userOp.dapp, _isSwap(userOp.data), userOp.data, userOp.value);
        return "";
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool, address bidToken, uint256 bidAmount, bytes calldata tracked) internal override {
        // Your logic goes here. What you do not take from the bid goes to the user.
        uint256 rebate = bidAmount - _keepRevenue(bidToken, (bidAmount * APP_SHARE) / 10_000);
        if (rebate > 0) emit RebatePaid(_user(), bidToken, rebate);

        (address tokenIn, address tokenOut) = abi.decode(tracked, (address, address));
        _returnFunds(_user(), tokenIn);
        _returnFunds(_user(), tokenOut);
        _returnFunds(_user(), bidToken);
    }

    function _isSwap(bytes calldata data) private pure returns (bool) {
        return bytes4(data) == this.swap.selector || bytes4(data) == this.swapWithPermit.selector;
    }
}
