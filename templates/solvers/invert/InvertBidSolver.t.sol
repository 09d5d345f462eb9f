// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {IInvertBidSolverRouter, InvertBidSolver} from "./InvertBidSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract InvertBidSolverTest is SolverTestBase {
    uint256 private constant WANTED = 1 ether;
    uint256 private constant MAX_SOLD = 10 ether;
    uint256 private constant DEPTH = 100 ether;

    InvertBidSolver private solver;
    TestRouter private router;
    address private sold;
    address private bought;
    uint256 private cost; // of each fill

    function setUp() public {
        setUpAtlas("1.6.4");
        (sold, bought, router) = (newToken(), newToken(), newRouter());
        solver = new InvertBidSolver(weth, atlas, address(this));
        setUpSolver(address(solver), mockModule(Ranking.Inverted, sold));
        solver.setTrustedModule(module, true);
        fund(sold, address(solver), SAVINGS);
    }

    function testFuzz_fillsOnlyForABidThatCoversTheCost(uint256 amount) public {
        Auction memory auction = _newAuction();
        amount = between(amount, 1, 2 * cost);
        auction.bids[0].amount = amount;

        AuctionResult memory result = metacall(auction);

        bool filled = amount >= cost;
        assertOutcome(result, address(solver), filled ? "Won" : "SolverOpReverted");
        assertBalance(bought, environment, filled ? WANTED : 0, "What it delivered");
        assertBalance(sold, address(solver), filled ? SAVINGS + amount - cost : SAVINGS, "The solver's tokens");
    }

    function test_takesNoUntrustedModulesWordThatItSentTheBid() public {
        solver.setTrustedModule(module, false);

        assertReportHas(metacall(_newAuction()), "ModuleNotTrusted");
    }

    // #include invariant-config
    function invariant_keepsItsSavingsAndItsBidsLessTheirCost() public view {
        assertBalance(sold, address(solver), SAVINGS + totalBids - wins * cost, "The solver's tokens");
        assertNoApproval(sold, address(solver), address(router));
    }

    // #include invariant-config
    function invariant_deliversOnEveryWin() public view {
        assertBalance(bought, environment, wins * WANTED, "What it delivered");
    }

    function _newAuction() internal override returns (Auction memory auction) {
        router.listPool(newPool(sold, DEPTH, bought, DEPTH));
        address[] memory path = pathOf(sold, bought);
        cost = router.getAmountsIn(WANTED, path)[0];
        bytes memory strategy = abi.encodeCall(solver.fill, (IInvertBidSolverRouter(address(router)), path, WANTED));

        // The user's call puts the most that they would pay into their environment. The module sends the bid from there.
        auction = newAuction(module, sold, abi.encodeCall(TestToken.mint, (environment, MAX_SOLD)));
        addBid(auction, address(solver), cost).data = solver.withLimits(strategy, MAX_GAS_COST, 0);
    }
}
