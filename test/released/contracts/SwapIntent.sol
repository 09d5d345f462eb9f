// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ExecutionPhase} from "@atlas/types/LockTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title SwapIntent
/// @notice Sells an exact amount for as much as solvers offer. The user approves Atlas for the token sold and signs a
/// call to `swap`. A solver is sent that amount, and its bid is all that it pays the environment in the token bought.
/// Keep the user's signature from solvers: Atlas lets whoever holds it skip the auction and fill at `minBought`.
/// @dev The hooks and `swap` run by delegatecall in the user's execution environment. There, `address(this)` is the
/// environment and this contract's storage is out of reach: use constants and immutables.
contract SwapIntent is DAppControl {
    /// @notice What the user wants. Solvers get it, ABI-encoded, as the forwarded data.
    struct Intent {
        address tokenSold;
        uint256 amountSold;
        address tokenBought; // zero for the native token
        uint256 minBought;
    }

    error NotASwap();
    error ValueNotAccepted();
    error InvalidIntent();
    error FundsUnavailable();
    error TooLittleDelivered(uint256 delivered, uint256 wanted);
    error TokenTakesFee(address token);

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
    {}

    /// @notice The user's call, which only works inside a metacall. Its result is the tracked data.
    function swap(Intent calldata intent) external onlyAtlasEnvironment validControl returns (Intent memory) {
        if (intent.tokenSold == address(0) || intent.tokenSold == intent.tokenBought) revert InvalidIntent();
        if (intent.amountSold == 0 || intent.minBought == 0) revert InvalidIntent();
        if (!_availableFundsERC20(intent.tokenSold, _user(), intent.amountSold, ExecutionPhase.PreSolver)) {
            revert FundsUnavailable();
        }

        // What is here already is the user's, and must not count as a solver's delivery.
        _sweepToUser(intent.tokenBought);
        return intent;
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

    /// @dev The user's call is a delegatecall: any other code could spend all that the user has approved to Atlas.
    function _preOpsCall(UserOperation calldata userOp) internal pure override returns (bytes memory) {
        if (userOp.dapp != _control() || !_isSwap(userOp.data)) revert NotASwap();
        // The bundler puts up the value, not the user. To sell the native token, wrap it.
        if (userOp.value != 0) revert ValueNotAccepted();
        return "";
    }

    /// @dev Pays the solver in advance. Atlas undoes this if the solver fails.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));
        _transferUserERC20(intent.tokenSold, solverOp.solver, intent.amountSold);
    }

    /// @dev Fails a solver that delivered too little, so that the next one gets its turn.
    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal view override {
        Intent memory intent = abi.decode(tracked, (Intent));
        uint256 delivered = _held(intent.tokenBought);
        if (delivered < intent.minBought) revert TooLittleDelivered(delivered, intent.minBought);
    }

    /// @dev Runs last, and hands the user the proceeds, surplus included.
    function _allocateValueCall(bool solved, address, uint256, bytes calldata tracked) internal override {
        Intent memory intent = abi.decode(tracked, (Intent));

        // Your logic goes here. To keep a share, take it from what was delivered above minBought.

        if (solved && intent.tokenBought != address(0)) {
            // The user's own balance decides, since a token may take a fee on this last transfer.
            uint256 owed = IERC20(intent.tokenBought).balanceOf(_user()) + intent.minBought;
            _sweepToUser(intent.tokenBought);
            if (IERC20(intent.tokenBought).balanceOf(_user()) < owed) revert TokenTakesFee(intent.tokenBought);
        }
        _sweepToUser(intent.tokenSold);
        // Whether bought or not: Atlas takes the native balance that is left.
        _sweepToUser(address(0));
    }

    function _sweepToUser(address token) private {
        uint256 amount = _held(token);
        if (amount == 0) return;
        if (token == address(0)) Address.sendValue(payable(_user()), amount);
        else SafeERC20.safeTransfer(IERC20(token), _user(), amount);
    }

    function _held(address token) private view returns (uint256) {
        return token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this));
    }

    /// @dev The length is exact, or `swap` would read the end of a short intent from the bytes that Atlas appends.
    function _isSwap(bytes calldata data) private pure returns (bool) {
        Intent memory blank;
        return bytes4(data) == this.swap.selector && data.length == 4 + abi.encode(blank).length;
    }
}
