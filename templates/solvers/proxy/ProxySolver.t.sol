// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {ProxySolver} from "./ProxySolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract ProxySolverTest is SolverTestBase {
    uint256 private constant LOAN = 1 ether;
    uint256 private constant CAPITAL = 3 ether;

    ProxySolver private solver;
    TestRouter private searcher;
    uint256 private profit; // of each opportunity

    function setUp() public {
        setUpAtlas("1.6.4");
        // Put your searcher here. A router stands in for it: it takes the loan, trades, and sends the proceeds back.
        searcher = newRouter();
        fund(address(0), address(searcher), CAPITAL);
        solver = new ProxySolver(weth, atlas, address(searcher), address(this));
        setUpSolver(address(solver), mockModule(Ranking.Highest, address(0)));
    }

    // #include solver-profit

    // #include invariant-config
    function invariant_leavesTheSearcherItsCapital() public view {
        assertBalance(address(0), address(searcher), CAPITAL, "The searcher's ether");
    }

    function _newAuction() internal override returns (Auction memory auction) {
        address[] memory path = listRoundTrip(searcher);
        profit = searcher.getAmountsOut(LOAN, path)[3] - LOAN;
        bytes memory trade = abi.encodeCall(
            searcher.swapExactETHForTokens,
            (0, path, address(solver), type(uint256).max)
        );

        auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, address(solver), profit);
        (bid.value, bid.data) = (LOAN, solver.withLimits(abi.encodeCall(solver.forward, (trade)), MAX_GAS_COST, 0));
    }
}
