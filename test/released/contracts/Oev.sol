// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {IExecutionEnvironment} from "@atlas/interfaces/IExecutionEnvironment.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ExecutionPhase} from "@atlas/types/LockTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Oev
/// @notice Auctions the right to run straight after an oracle update, and splits the bid among recipients.
/// @dev The user operation calls `update`, which passes it on, so the oracle must accept this module as an updater.
/// With `requireFulfillment`, an update that no solver wins reverts and the price stays as it was: keep the oracle's
/// ordinary way of updating for those. Its signature stays valid, so give every update a near deadline.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract Oev is DAppControl {
    struct Recipient {
        address account;
        uint16 share; // in parts of 10,000
    }

    /// @notice The token that solvers bid in; zero stands for the native token.
    address public constant BID_TOKEN = address(0);

    uint256 private constant ALL_SHARES = 10_000;
    uint256 private constant MAX_RECIPIENTS = 8; // bounds the gas that a split takes

    /// @notice Who may sign an update, for any listed oracle.
    mapping(address account => bool) public isSigner;

    /// @notice Who may send the metacall. A bundler can name itself auctioneer, so it is trusted to pick the winner.
    mapping(address account => bool) public isBundler;

    /// @notice The oracle functions that an update may call.
    mapping(address oracle => mapping(bytes4 selector => bool)) public isOracleCall;

    /// @notice Who shares the bids. While there is nobody, governance gets them.
    Recipient[] public recipients;

    /// @notice What each recipient has earned and not yet been paid.
    mapping(address account => uint256) public owed;

    event SignerSet(address indexed account, bool allowed);
    event BundlerSet(address indexed account, bool allowed);
    event OracleCallSet(address indexed oracle, bytes4 selector, bool allowed);
    event RecipientsSet(Recipient[] recipients);
    event Earned(address indexed account, uint256 amount);
    event Paid(address indexed account, address to, uint256 amount);

    error NotGovernance();
    error NotOwnMetacall();
    error NotAnUpdate();
    error UnlistedSigner(address account);
    error UnlistedBundler(address account);
    error UnlistedOracleCall(address oracle, bytes4 selector);
    error InvalidOracle();
    error InvalidRecipient();
    error InvalidShares();
    error TooManyRecipients();

    modifier onlyGovernance() {
        if (msg.sender != governance) revert NotGovernance();
        _;
    }

    /// @dev Other modules have environments too, and theirs run no check of the signer or the bundler.
    modifier onlyOwnEnvironment(ExecutionPhase phase) {
        (address environment, , uint8 current) = IAtlas(ATLAS).lock();
        if (msg.sender != environment || current != uint8(phase)) revert NotOwnMetacall();
        if (IExecutionEnvironment(environment).getControl() != address(this)) revert NotOwnMetacall();
        _;
    }

    /// @notice The deployer becomes the module's governance. No update passes until it has filled the three lists.
    constructor(
        address atlas
    )
        DAppControl(
            atlas,
            msg.sender,
            CallConfig({
                userNoncesSequential: false,
                dappNoncesSequential: false,
                requirePreOps: true, // checks the signer and the bundler
                trackPreOpsReturnData: false,
                trackUserReturnData: false,
                delegateUser: false,
                requirePreSolver: false,
                requirePostSolver: false,
                zeroSolvers: false,
                reuseUserOp: true, // a failed metacall reverts, so a stranger cannot spend an update's nonce
                userAuctioneer: false,
                solverAuctioneer: false,
                unknownAuctioneer: false,
                verifyCallChainHash: true, // the bundler cannot drop or reorder the auctioneer's bids
                forwardReturnData: false,
                requireFulfillment: true, // an update lands here only together with a winning bid
                trustedOpHash: false,
                invertBidValue: false,
                exPostBids: false,
                multipleSuccessfulSolvers: false,
                checkMetacallGasLimit: false
            })
        )
    {}

    /// @notice Lets an account sign updates, or stops it.
    function setSigner(address account, bool allowed) external onlyGovernance {
        isSigner[account] = allowed;
        emit SignerSet(account, allowed);
    }

    /// @notice Lets an account bundle updates, or stops it.
    function setBundler(address account, bool allowed) external onlyGovernance {
        isBundler[account] = allowed;
        emit BundlerSet(account, allowed);
    }

    /// @notice Lets updates call one function of an oracle, or stops them.
    function setOracleCall(address oracle, bytes4 selector, bool allowed) external onlyGovernance {
        // A call to the bid token could spend what the recipients are owed.
        if (oracle == BID_TOKEN) revert InvalidOracle();
        isOracleCall[oracle][selector] = allowed;
        emit OracleCallSet(oracle, selector, allowed);
    }

    /// @notice Replaces the recipients of later bids: at most 8, with shares that add up to 10,000.
    function setRecipients(Recipient[] calldata list) external onlyGovernance {
        if (list.length > MAX_RECIPIENTS) revert TooManyRecipients();
        delete recipients;
        uint256 total;
        for (uint256 i; i < list.length; ++i) {
            if (list[i].account == address(0) || list[i].account == address(this)) revert InvalidRecipient();
            total += list[i].share;
            recipients.push(list[i]);
        }
        if (total != ALL_SHARES) revert InvalidShares();
        emit RecipientsSet(list);
    }

    /// @notice The user operation's call. Passes `data` on to the oracle.
    function update(address oracle, bytes calldata data) external onlyOwnEnvironment(ExecutionPhase.UserOperation) {
        if (data.length < 4 || !isOracleCall[oracle][bytes4(data)]) revert UnlistedOracleCall(oracle, bytes4(data));

        // Your logic goes here. For example, refuse a report that is older than the oracle's latest.

        Address.functionCall(oracle, data);
    }

    /// @notice Books a bid that has arrived. Nobody is paid here, so no recipient can block an update.
    function split(uint256 amount) external payable onlyOwnEnvironment(ExecutionPhase.AllocateValue) {
        uint256 count = recipients.length;
        uint256 left = amount;
        for (uint256 i = 1; i < count; ++i) {
            uint256 part = (amount * recipients[i].share) / ALL_SHARES;
            left -= part;
            _credit(recipients[i].account, part);
        }
        // The first recipient gets its share and whatever rounding left over.
        _credit(count == 0 ? governance : recipients[0].account, left);
    }

    /// @notice Pays a recipient what it is owed. Anyone may call.
    function payOut(address account) external {
        _pay(account, account);
    }

    /// @notice Pays what the caller is owed to another address, for a recipient that cannot take the payment itself.
    function withdrawTo(address to) external {
        _pay(msg.sender, to);
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A higher bid is a better one.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @dev Runs before the update. A revert fails the metacall.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        if (userOp.dapp != CONTROL || bytes4(userOp.data) != Oev.update.selector) revert NotAnUpdate();
        if (!Oev(CONTROL).isSigner(userOp.from)) revert UnlistedSigner(userOp.from);

        // A simulation of the user operation alone has no bundler.
        bool noBundlerYet = _simulation() && _bundler() == address(0);
        if (!noBundlerYet && !Oev(CONTROL).isBundler(_bundler())) revert UnlistedBundler(_bundler());
        return "";
    }

    /// @dev Runs last, and moves the bid from the environment to the module.
    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata) internal override {
        if (bidAmount == 0) return;
        if (BID_TOKEN == address(0)) return Oev(CONTROL).split{value: bidAmount}(bidAmount);

        // A token may take a fee, so split what arrives.
        uint256 held = IERC20(BID_TOKEN).balanceOf(CONTROL);
        SafeERC20.safeTransfer(IERC20(BID_TOKEN), CONTROL, bidAmount);
        Oev(CONTROL).split(IERC20(BID_TOKEN).balanceOf(CONTROL) - held);
    }

    function _credit(address account, uint256 amount) private {
        owed[account] += amount;
        emit Earned(account, amount);
    }

    function _pay(address account, address to) private {
        if (to == address(0) || to == address(this)) revert InvalidRecipient();
        uint256 amount = owed[account];
        owed[account] = 0;
        emit Paid(account, to, amount);
        if (BID_TOKEN == address(0)) Address.sendValue(payable(to), amount);
        else SafeERC20.safeTransfer(IERC20(BID_TOKEN), to, amount);
    }
}
