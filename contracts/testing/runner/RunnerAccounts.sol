// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IAtlas} from "../../interfaces/IAtlas.sol";
import {IAtlasVerification} from "../../interfaces/IAtlasVerification.sol";
import {IDAppControl} from "../../interfaces/IDAppControl.sol";
import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";
import {BiddingKeys} from "../../kit/BiddingKeys.sol";
import {AuctionSender} from "./AuctionSender.sol";
import {IAtlasTestRunner} from "./IAtlasTestRunner.sol";
import {ResultNames} from "./ResultNames.sol";
import {refuse, VM} from "./RunnerVm.sol";
import {RuntimeSetup} from "./RuntimeSetup.sol";
import {Shipped} from "./Shipped.sol";

/// @notice The runner's accounts with their keys, and the modules and solvers that a test sets up.
/// @dev It uses `startPrank`, because forge refuses a `prank` while the test has a `startPrank` of its own.
abstract contract RunnerAccounts is IAtlasTestRunner {
    uint256 private constant FUNDING = 10_000 ether;
    uint256 private constant BOND = 10 ether;
    /// @dev Enough for a fuzzed bid of 128 bits.
    uint256 private constant MOCK_FUNDING = 2 ** 160;

    IAtlas internal _atlas;
    IAtlasVerification internal _verification;
    AuctionSender internal _sender;
    address internal _governance;
    address internal _user;
    address internal _bundler;
    mapping(address account => uint256 key) internal _keys;
    /// @dev Whether the runner made the key, so that anyone can work it out.
    mapping(address account => bool) internal _isKeyPublic;
    mapping(address solver => bool) internal _isMock;

    mapping(address solver => address) private _bidders;
    address private _weth;
    uint256 private _accountCount;

    /// @inheritdoc IAtlasTestRunner
    function setUpAtlas(string calldata release, address existing) external returns (address[5] memory) {
        (_governance, _user, _bundler) = (newAccount(0), newAccount(0), newAccount(0));
        _sender = AuctionSender(Shipped.deploy("AuctionSender", ""));
        VM.label(_governance, "governance");
        VM.label(_user, "user");
        VM.label(_bundler, "bundler");
        address atlas;
        (atlas, _weth) = RuntimeSetup(Shipped.deploy("RuntimeSetup", "")).start(release, existing, _governance);
        _atlas = IAtlas(atlas);
        _verification = IAtlasVerification(_atlas.VERIFICATION());
        return [atlas, _weth, _governance, _user, _bundler];
    }

    /// @inheritdoc IAtlasTestRunner
    function enableModule(address module) external {
        _requireModule(module);
        uint256 verdict = uint256(_verification.verifyCallConfig(IDAppControl(module).CALL_CONFIG()));
        if (verdict != 0) {
            refuse(string.concat("Atlas refuses this module's flags: ", ResultNames.rejection(verdict), "."));
        }
        address owner = IDAppControl(module).getDAppSignatory();
        VM.startPrank(owner);
        if (!_verification.isDAppSignatory(module, owner)) _verification.initializeGovernance(module);
        if (!_verification.isDAppSignatory(module, _governance)) _verification.addSignatory(module, _governance);
        VM.stopPrank();
    }

    /// @inheritdoc IAtlasTestRunner
    function mockSolver() external returns (address solver) {
        address owner = newAccount(0);
        bytes memory code = Shipped.code("MockSolver", abi.encode(_weth, _atlas));
        VM.startPrank(owner);
        solver = Shipped.create(code);
        VM.stopPrank();
        VM.deal(solver, MOCK_FUNDING);
        VM.label(solver, "MockSolver");
        _isMock[solver] = true;
        _bond(solver, owner);
    }

    /// @inheritdoc IAtlasTestRunner
    function addBidder(address solver, address bidder) external {
        if (_isMock[solver]) refuse("A mock solver takes bids only from its own bidder. Call mockSolver again.");
        if (solver.code.length == 0)
            refuse("addBidder's first argument has no code. Pass the solver, then the bidder.");
        (bool ok, bytes memory answer) = solver.staticcall(abi.encodeCall(BiddingKeys.isBidder, (bidder)));
        if (ok && answer.length == 32 && bytes32(answer) == 0) {
            VM.startPrank(BiddingKeys(solver).owner());
            BiddingKeys(solver).setBidder(bidder, true);
            VM.stopPrank();
        }
        _bond(solver, bidder);
    }

    /// @inheritdoc IAtlasTestRunner
    function defaultDeadline(address module) external view returns (uint256) {
        _requireModule(module);
        (bool ok, bytes memory answer) = module.staticcall(abi.encodeWithSignature("maxDeadlineBlocks()"));
        uint256 longest = ok && answer.length == 32 ? uint256(bytes32(answer)) : 0;
        if (longest == 0) return 0;
        uint256 current = SafeBlockNumber.get();
        return longest > type(uint256).max - current ? type(uint256).max : current + longest;
    }

    /// @inheritdoc IAtlasTestRunner
    function newAccount(uint256 key) public returns (address account) {
        bool isNew = key == 0;
        // Half a word is always a valid key.
        if (isNew) key = uint128(uint256(keccak256(abi.encode(address(this), ++_accountCount))));
        account = VM.addr(key);
        _keys[account] = key;
        if (!isNew) return account;
        _isKeyPublic[account] = true;
        // On a fork, someone may have delegated an account whose key can be worked out (EIP-7702).
        if (account.code.length != 0) VM.etch(account, "");
        VM.deal(account, FUNDING);
    }

    /// @inheritdoc IAtlasTestRunner
    function bidderOf(address solver) public view returns (address bidder) {
        bidder = _bidders[solver];
        if (bidder != address(0)) return bidder;
        refuse(string.concat("The solver ", VM.toString(solver), " has no bidder. Call addBidder for it first."));
    }

    function _bond(address solver, address bidder) private {
        _bidders[solver] = bidder;
        VM.deal(bidder, bidder.balance + BOND);
        VM.startPrank(bidder);
        _atlas.depositAndBond{value: BOND}(BOND);
        VM.stopPrank();
    }

    function _requireModule(address module) private view {
        (bool ok, bytes memory answer) = module.staticcall(abi.encodeCall(IDAppControl.ATLAS, ()));
        if (ok && answer.length == 32 && bytes32(answer) == bytes32(uint256(uint160(address(_atlas))))) return;
        refuse(
            string.concat(
                VM.toString(module),
                " is no module of this Atlas. Deploy a DAppControl with `atlas`, after setUpAtlas."
            )
        );
    }
}
