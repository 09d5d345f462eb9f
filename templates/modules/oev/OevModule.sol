// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SafeBlockNumber} from "@atlas/libraries/SafeBlockNumber.sol";
import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Claims} from "hardhat-atlas/contracts/kit/Claims.sol";
import {FixedBidToken} from "hardhat-atlas/contracts/kit/FixedBidToken.sol";
import {FreshReports} from "hardhat-atlas/contracts/kit/FreshReports.sol";
import {Funds} from "hardhat-atlas/contracts/kit/Funds.sol";
import {ListedBundlers} from "hardhat-atlas/contracts/kit/ListedBundlers.sol";
import {ModuleGuards} from "hardhat-atlas/contracts/kit/ModuleGuards.sol";

/// @title OevModule
/// @notice Auctions the right to run straight after an oracle update, and splits the bid among recipients.
/// @dev The user operation calls `update`, which passes it on, so the oracle must accept this module as an updater.
/// With `requireFulfillment`, an update that no solver wins reverts and the price stays as it was: keep the oracle's
/// ordinary way of updating for those.
/// Hooks run by delegatecall in the user's execution environment, so they reach this contract's storage by calling
/// `CONTROL`.
contract OevModule is DAppControl, ModuleGuards, ListedBundlers, FreshReports, Claims, FixedBidToken {
    struct Recipient {
        address account;
        uint16 share; // in parts of 10,000
    }

    uint256 private constant ALL_SHARES = 10_000;
    uint256 private constant MAX_RECIPIENTS = 8; // bounds the gas that a split takes

    /// @notice Who may sign an update, for any listed oracle.
    mapping(address account => bool) public isSigner;

    /// @notice The oracle functions that an update may call.
    mapping(address oracle => mapping(bytes4 selector => bool)) public isOracleCall;

    /// @notice Who shares the bids. While there is nobody, governance gets them.
    Recipient[] public recipients;

    event SignerSet(address indexed account, bool allowed);
    event OracleCallSet(address indexed oracle, bytes4 selector, bool allowed);
    event RecipientsSet(Recipient[] recipients);

    error NotAnUpdate();
    error UnlistedSigner(address account);
    error UnlistedOracleCall(address oracle, bytes4 selector);
    error InvalidOracle();
    error InvalidShares();
    error TooManyRecipients();

    /// @notice No update passes until `governance_` has listed an oracle call, a signer and a bundler.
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
        ModuleGuards(atlas)
        FixedBidToken(address(0))
    {}

    /// @notice Lets an account sign updates, or stops it.
    function setSigner(address account, bool allowed) external onlyGovernance {
        isSigner[account] = allowed;
        emit SignerSet(account, allowed);
    }

    /// @notice Lets updates call one function of an oracle, or stops them.
    function setOracleCall(address oracle, bytes4 selector, bool allowed) external onlyGovernance {
        // A call to the bid token could spend what the recipients are owed.
        if (oracle == BID_TOKEN) revert InvalidOracle();
        isOracleCall[oracle][selector] = allowed;
        emit OracleCallSet(oracle, selector, allowed);
    }

    /// @notice Replaces the recipients of later bids: at most 8, with shares that add up to 10,000.
    function setRecipients(Recipient[] memory list) external onlyGovernance {
        if (list.length > MAX_RECIPIENTS) revert TooManyRecipients();
        delete recipients;
        uint256 total;
        for (uint256 i; i < list.length; ++i) {
            Recipient memory recipient = list[i];
            _requireRecipient(recipient.account);
            total += recipient.share;
            recipients.push(recipient);
        }
        if (total != ALL_SHARES) revert InvalidShares();
        emit RecipientsSet(list);
    }

    /// @notice The user operation's call. Passes `data` on to the oracle.
    /// @param reportedAt When the price was observed, in Unix seconds. It must be recent, and the oracle's newest.
    function update(address oracle, bytes calldata data, uint256 reportedAt) external onlyOwnUserCall {
        bytes4 selector = bytes4(data);
        if (data.length < 4 || !isOracleCall[oracle][selector]) revert UnlistedOracleCall(oracle, selector);
        _requireFreshReport(oracle, reportedAt);

        // Your logic goes here. For example, refuse a price that is far from the last one.

        Address.functionCall(oracle, data);
    }

    /// @notice Books a bid that has arrived. Nobody is paid here, so no recipient can block an update.
    function split(uint256 amount) external payable onlyOwnHook {
        uint256 count = recipients.length;
        uint256 left = amount;
        for (uint256 i = 1; i < count; ++i) {
            Recipient storage recipient = recipients[i];
            uint256 part = (amount * recipient.share) / ALL_SHARES;
            left -= part;
            _credit(BID_TOKEN, recipient.account, part);
        }
        // The first recipient gets its share and whatever rounding left over.
        _credit(BID_TOKEN, count == 0 ? governance : recipients[0].account, left);
    }

    /// @notice Pays a recipient what it is owed. Only it or governance may call: it may be unable to move a token.
    function payOut(address account) external {
        if (msg.sender != account && msg.sender != governance) revert NotGovernance();
        _payClaim(BID_TOKEN, account, account);
    }

    /// @notice Pays what the caller is owed to another address.
    function withdrawTo(address to) external {
        _payClaim(BID_TOKEN, msg.sender, to);
    }

    /// @notice What a recipient has earned and not yet been paid.
    function owed(address account) external view returns (uint256) {
        return claimable[BID_TOKEN][account];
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

    /// @dev Runs before the update. A revert fails the metacall.
    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        if (userOp.dapp != CONTROL || bytes4(userOp.data) != OevModule.update.selector) revert NotAnUpdate();
        if (!OevModule(CONTROL).isSigner(_user())) revert UnlistedSigner(_user());
        _requireListedBundler(_bundler(), _simulation());
        return "";
    }

    /// @dev Runs last, and moves the bid from the environment to the module.
    function _allocateValueCall(bool, address bidToken, uint256 bidAmount, bytes calldata) internal override {
        if (bidAmount == 0) return;
        bool native = bidToken == address(0);
        // A token may take a fee, so split what arrives.
        uint256 arrived = native ? bidAmount : Funds.sendMeasured(bidToken, CONTROL, bidAmount);
        OevModule(CONTROL).split{value: native ? bidAmount : 0}(arrived);
    }
}
