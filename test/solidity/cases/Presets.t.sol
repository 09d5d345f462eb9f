// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";
import {TestToken} from "@atlas/testing/TestToken.sol";
import {InvertBidModule} from "../presets/InvertBidModule.sol";
import {MinimalModule} from "../presets/MinimalModule.sol";
import {MultiSolverModule} from "../presets/MultiSolverModule.sol";
import {Checks} from "./Checks.sol";

contract MintingSolver is GuardedSolver {
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    function solve(TestToken token, uint256 amount) external onlySelf {
        token.mint(address(this), amount);
    }
}

contract PresetsTest is Checks {
    address private minimal;
    address private first;
    address private second;
    TestToken private token;

    function setUp() public {
        setUpAtlas("1.6.4");
        minimal = address(new MinimalModule(atlas, governance));
        enableModule(minimal);
        (first, second, token) = (mockSolver(), mockSolver(), new TestToken("USD", "USD", 6));
    }

    function test_fitsTheDeadline() public {
        atlasVm.prank(governance);
        MinimalModule(payable(minimal)).setMaxDeadlineBlocks(1);
        Auction memory auction = newAuction(minimal, user, "");
        assertStatus(metacall(auction), AuctionStatus.Unsolved);
        auction.deadline = 0;
        AuctionResult memory result = metacall(auction);
        assertReason(result, "PreOpsFail");
        _requireIn(result.report, "the module's preOps hook: NoDeadline()");
    }

    function test_hasTheUserBundleAValue() public {
        Auction memory auction = newAuction(minimal, governance, "");
        auction.value = 1 ether;
        assertStatus(metacall(auction), AuctionStatus.Unsolved);
        require(governance.balance == 10_001 ether && user.balance == 9_999 ether, "value");
        auction.bundler = bundler;
        _requireIn(metacall(auction).report, "ValueNotAccepted()");
    }

    function test_sellsToTheLowestInvertedBid() public {
        InvertBidModule module = new InvertBidModule(atlas, governance);
        enableModule(address(module));
        token.mint(user, 100);
        atlasVm.prank(user);
        token.approve(atlas, 100);
        bytes memory data = abi.encodeCall(module.swap, (InvertBidModule.Intent(address(token), 100, weth, 7)));
        Auction memory auction = newAuction(address(module), address(module), data);
        addBid(auction, first, 90);
        addBid(auction, second, 80);

        AuctionResult memory result = metacall(auction);
        assertStatus(result, AuctionStatus.Unsolved);
        assertOutcome(result, first, "PostSolverFailed");
        _requireIn(result.report, "the module's postSolver hook");

        for (uint256 i; i < 2; ++i) addDelivery(auction.bids[i], weth, 7, address(0));
        assertWonBy(metacall(auction), second);
        require(token.balanceOf(user) == 20 && TestToken(weth).balanceOf(user) == 7, "swap");
    }

    function test_hasSeveralWinners() public {
        MultiSolverModule module = new MultiSolverModule(atlas, governance);
        enableModule(address(module));
        atlasVm.startPrank(governance);
        module.setTarget(user, true);
        module.setReservePrice(10);
        atlasVm.stopPrank();
        Auction memory auction = newAuction(address(module), user, "");
        addBid(auction, first, 20);
        addBid(auction, second, 30);
        addBid(auction, mockSolver(), 9);
        AuctionResult memory result = metacall(auction);
        assertWonBy(result, first);
        require(result.winner == second && module.totalRevenue() == 50, result.report);
        _requireIn(result.report, "preSolver hook: BelowReserve(9)");
    }

    function test_ranksExPostBidsByWhatIsPaid() public {
        // The flags of the ex-post preset that bear on a bundle.
        uint32 flags = ZERO_SOLVERS | REUSE | (1 << 10) | (1 << 12) | (1 << 13) | (1 << 16) | (1 << 18);
        Auction memory auction = newAuction(_mockModule(flags, address(token)), user, "");
        addBid(auction, first, 0).pay = 50;
        addBid(auction, second, 40);
        AuctionResult memory result = metacall(auction);
        assertWonBy(result, first);
        assertOutcome(result, second, "Skipped");
        require(result.bids[0].amount == 50 && token.balanceOf(user) == 50, result.report);
    }

    function test_bidsForAnOwnSolverWithABiddingKey() public {
        MintingSolver solver = new MintingSolver(weth, atlas, address(this));
        addBidder(address(solver), newAccount());
        Auction memory auction = newAuction(_mockModule(REUSE, address(token)), user, "");
        Bid memory bid = addBid(auction, address(solver), 60);
        bid.data = abi.encodeCall(solver.solve, (token, 100));
        assertWonBy(metacall(auction), address(solver));
        bid.amount = 101;
        _requireIn(metacall(auction).report, "BidNotEarned(100, 101)");
        solver.setBidder(bidderOf(address(solver)), false);
        _requireIn(metacall(auction).report, "InvalidCaller()");
    }
}
