// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestLendingMarket} from "hardhat-atlas/contracts/testing/TestLendingMarket.sol";
import {TestPool} from "hardhat-atlas/contracts/testing/TestPool.sol";
import {TestPriceFeed} from "hardhat-atlas/contracts/testing/TestPriceFeed.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {ILiquidationSolverMarket, ILiquidationSolverPool, LiquidationSolver} from "./LiquidationSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract LiquidationSolverTest is SolverTestBase {
    uint256 private constant COLLATERAL = 1 ether;
    uint256 private constant DEBT = 1_500e6;

    LiquidationSolver private solver;
    TestToken private usd;
    TestPriceFeed private feed;
    TestLendingMarket private market;
    TestRouter private router; // only for quotes
    uint256 private profit; // of each opportunity

    function setUp() public {
        setUpAtlas("1.6.4");
        solver = new LiquidationSolver(weth, atlas, address(this));
        setUpSolver(address(solver), mockModule(Ranking.Highest, address(0)));
        (usd, feed, router) = (new TestToken("US Dollar", "USD", 6), new TestPriceFeed(2_000e8, 8), newRouter());
        feed.setUpdater(environment, true);
        // Put your lending market here.
        market = new TestLendingMarket(TestToken(weth), usd, feed);
    }

    function test_failsWhileThePositionIsHealthy() public {
        Auction memory auction = _newAuction();
        auction.data = abi.encodeCall(feed.update, (2_000e8));

        assertReportHas(metacall(auction), "PositionIsHealthy");
    }

    // #include solver-profit

    // #include invariant-config
    function invariant_keepsNoDebtTokenAndLeavesNoApproval() public view {
        assertBalance(address(usd), address(solver), 0, "The solver's debt tokens");
        assertNoApproval(address(usd), address(solver), address(market));
    }

    function _newAuction() internal override returns (Auction memory auction) {
        address borrower = _newBorrower();
        TestPool pool = newPool(weth, 1_000 ether, address(usd), 1_800_000e6);
        router.listPool(pool);
        // At 1,800 the market pays for the debt in collateral, plus 10%. That is WETH, so it needs no exit pool.
        profit = (COLLATERAL * 1_650) / 1_800 - router.getAmountsIn(DEBT, pathOf(weth, address(usd)))[0];
        bytes memory strategy = abi.encodeCall(
            solver.liquidate,
            (
                ILiquidationSolverMarket(address(market)),
                borrower,
                ILiquidationSolverPool(address(pool)),
                ILiquidationSolverPool(address(0))
            )
        );

        // The user's call is the price update.
        auction = newAuction(module, address(feed), abi.encodeCall(feed.update, (1_800e8)));
        addBid(auction, address(solver), profit).data = solver.withLimits(strategy, MAX_GAS_COST, 0);
    }

    function _newBorrower() private returns (address borrower) {
        borrower = newAccount();
        feed.update(2_000e8);
        fund(weth, borrower, COLLATERAL);
        fund(address(usd), address(market), DEBT);
        atlasVm.startPrank(borrower);
        TestToken(weth).approve(address(market), COLLATERAL);
        market.borrow(COLLATERAL, DEBT);
        atlasVm.stopPrank();
    }
}
