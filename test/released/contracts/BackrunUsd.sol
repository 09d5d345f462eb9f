// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice The Uniswap V2 swaps that the module accepts. All four take the same types in the same order.
interface IBackrunUsdRouter {
    function swapExactTokensForTokens(uint256, uint256, address[] calldata, address, uint256) external;
    function swapExactTokensForETH(uint256, uint256, address[] calldata, address, uint256) external;
    function swapTokensForExactTokens(uint256, uint256, address[] calldata, address, uint256) external;
    function swapTokensForExactETH(uint256, uint256, address[] calldata, address, uint256) external;
}

/// @title BackrunUsd
/// @notice Auctions the right to run straight after a Uniswap V2 swap, and splits the bid between user and app.
/// The user approves Atlas for the token sold, and signs an ordinary call to the router.
/// Keep the user's signature from solvers: Atlas lets whoever holds it bundle the swap with bids of their own choice.
/// @dev Hooks run by delegatecall in the user's execution environment, which also makes the user's call. There,
/// `address(this)` is the environment and this contract's storage is out of reach: use constants and immutables.
contract BackrunUsd is DAppControl {
    /// @notice The token that solvers bid in; zero stands for the native token.
    address public constant BID_TOKEN = 0x00000000000000000000000000000000000A11cE;

    /// @notice The app's share of a bid, in parts of 10,000. The user gets the rest.
    uint256 public constant APP_SHARE = 1_000;

    /// @notice The only contract that a user's call may go to.
    address public immutable ROUTER;

    event RevenueCollected(address indexed token, address indexed to, uint256 amount);

    error RouterHasNoCode(address router);
    error ForeignRouter(address target);
    error UnsupportedSwap(bytes4 selector);
    error ValueNotAccepted();
    error RecipientIsNotUser(address recipient);
    error TokenTakesFee(address token);
    error CallerIsNotGovernance();
    error ZeroRecipient();

    /// @notice The deployer becomes the module's governance.
    constructor(
        address atlas,
        address router
    )
        DAppControl(
            atlas,
            msg.sender,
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
                reuseUserOp: true, // a failed metacall reverts, so the user's nonce stays unspent
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: true, // solvers see the swap's path and size
                requireFulfillment: false,
                trustedOpHash: false,
                invertBidValue: false,
                exPostBids: false,
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
    {
        if (router.code.length == 0) revert RouterHasNoCode(router);
        ROUTER = router;
    }

    /// @notice Takes the app's share, which waits here so that no recipient can fail a swap by refusing it.
    receive() external payable {}

    /// @notice Sends the app's revenue in `token`, zero for the native token, to `to`. For governance only.
    function collectRevenue(address token, address to) external mustBeCalled {
        if (msg.sender != governance) revert CallerIsNotGovernance();
        if (to == address(0)) revert ZeroRecipient();
        uint256 amount = _held(token);
        emit RevenueCollected(token, to, amount);
        _send(token, to, amount);
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Checks the swap and funds it. Returns `abi.encode(address[] path, uint256 mostSold)`.
    function _preOpsCall(UserOperation calldata userOp) internal override returns (bytes memory) {
        if (userOp.dapp != ROUTER) revert ForeignRouter(userOp.dapp);
        // The bundler puts up the value, so it would pay for the user's swap. To sell the native token, wrap it.
        if (userOp.value != 0) revert ValueNotAccepted();
        (address[] memory path, uint256 mostSold) = _readSwap(userOp.data);

        uint256 heldBefore = _held(path[0]);
        _getAndApproveUserERC20(path[0], mostSold, ROUTER);
        if (_held(path[0]) < heldBefore + mostSold) revert TokenTakesFee(path[0]);
        return abi.encode(path, mostSold);
    }

    /// @dev Runs last, with or without a winner.
    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata tracked) internal override {
        (address[] memory path, ) = abi.decode(tracked, (address[], uint256));
        SafeERC20.forceApprove(IERC20(path[0]), ROUTER, 0);

        // Your logic goes here. What you do not take from the bid goes to the user.
        _send(BID_TOKEN, _control(), (bidAmount * APP_SHARE) / 10_000);

        // The rest is the user's: what the swap left unspent, the rebate, and native balance that Atlas would take.
        _send(path[0], _user(), _held(path[0]));
        if (BID_TOKEN != address(0)) _send(BID_TOKEN, _user(), _held(BID_TOKEN));
        _send(address(0), _user(), address(this).balance);
    }

    function _send(address token, address to, uint256 amount) private {
        if (amount == 0) return;
        if (token == address(0)) Address.sendValue(payable(to), amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    function _held(address token) private view returns (uint256) {
        return token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this));
    }

    function _readSwap(bytes calldata data) private pure returns (address[] memory path, uint256 mostSold) {
        bytes4 selector = bytes4(data);
        bool exactIn =
            selector == IBackrunUsdRouter.swapExactTokensForTokens.selector ||
                selector == IBackrunUsdRouter.swapExactTokensForETH.selector;
        bool exactOut =
            selector == IBackrunUsdRouter.swapTokensForExactTokens.selector ||
                selector == IBackrunUsdRouter.swapTokensForExactETH.selector;
        if (!exactIn && !exactOut) revert UnsupportedSwap(selector);

        uint256[2] memory amounts;
        address recipient;
        (amounts, path, recipient) = abi.decode(data[4:], (uint256[2], address[], address));
        // Proceeds sent to the router or the environment would be lost or stranded.
        if (recipient != _user()) revert RecipientIsNotUser(recipient);
        mostSold = exactIn ? amounts[0] : amounts[1];
    }
}
