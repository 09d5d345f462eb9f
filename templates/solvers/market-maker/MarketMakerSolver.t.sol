// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {RouteCodec} from "hardhat-atlas/contracts/kit/swaps/RouteCodec.sol";
import {MockIntentModule} from "hardhat-atlas/contracts/testing/MockIntentModule.sol";
import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestPool} from "hardhat-atlas/contracts/testing/TestPool.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {MarketMakerSolver} from "./MarketMakerSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract MarketMakerSolverTest is SolverTestBase {
    uint256 private constant SOLD = 1 ether;
    uint256 private constant STOCK = 100_000 ether;
    uint256 private constant DAILY_LIMIT = 1 ether;
    uint256 private constant DEPTH = 100 ether;

    MarketMakerSolver private solver;
    TestRouter private router; // only for quotes
    address private inverted; // the module whose bids are what the solver takes
    address private sold;
    address private bought;
    uint256 private proceeds; // of each route

    function setUp() public {
        setUpAtlas("1.6.4");
        (sold, bought, router) = (newToken(), newToken(), newRouter());
        solver = new MarketMakerSolver(weth, atlas, address(this));
        inverted = address(new MockIntentModule(atlas, true));
        enableModule(inverted);
        setUpSolver(address(solver), address(new MockIntentModule(atlas, false)));
        fundUser(sold, STOCK);

        // The owner trusts the modules, stocks the solver, and sets the most that may leave in a day.
        solver.setTrustedModule(module, true);
        solver.setTrustedModule(inverted, true);
        fund(sold, address(solver), STOCK);
        fund(bought, address(solver), STOCK);
        solver.setDailyLimit(bought, DAILY_LIMIT);
    }

    function testFuzz_fillsFromInventoryUpToTheDailyLimit(uint256 amount, bool isInverted) public {
        amount = between(amount, 1, 2 * DAILY_LIMIT);
        Auction memory auction = _intent(isInverted ? inverted : module, amount);
        addBid(auction, address(solver), isInverted ? SOLD : amount).data = abi.encodeCall(
            solver.fillFromInventory,
            ()
        );

        AuctionResult memory result = metacall(auction);

        bool filled = amount <= DAILY_LIMIT;
        if (filled) assertWonBy(result, address(solver));
        else assertReportHas(result, "DailyLimitExceeded");
        assertBalance(bought, user, filled ? amount : 0, "What the user bought");
        assertBalance(sold, address(solver), filled ? STOCK + SOLD : STOCK, "What the solver was paid");
    }

    function test_takesNoUntrustedModulesWordThatItPaid() public {
        solver.setTrustedModule(module, false);

        assertReportHas(metacall(_newAuction()), "ModuleNotTrusted");
    }

    // #include invariant-config
    function invariant_routesSellNoneOfItsOwnTokens() public view {
        assertBalance(sold, address(solver), STOCK, "The solver's stock");
        assertBalance(sold, address(solver.EXECUTOR()), 0, "What the executor holds");
    }

    // #include invariant-config
    function invariant_keepsTheProceedsLessItsBids() public view {
        assertBalance(bought, address(solver), STOCK + wins * proceeds - totalBids, "The solver's stock");
        assertBalance(bought, user, totalBids, "What the user bought");
    }

    function _newAuction() internal override returns (Auction memory auction) {
        TestPool pool = newPool(sold, DEPTH, bought, DEPTH);
        proceeds = _quote(pool, sold, bought, SOLD);
        RouteCodec.ChainHop[] memory hops = new RouteCodec.ChainHop[](1);
        hops[0] = _hop(pool, bought);
        bytes memory strategy = abi.encodeCall(solver.fillAlongRoute, (abi.encode(hops), sold, bought, proceeds));

        auction = _intent(module, 1);
        addBid(auction, address(solver), proceeds).data = solver.withLimits(strategy, MAX_GAS_COST, 0);
    }

    /// @dev With no daily limit, a bid above the route's proceeds must fail.
    function _betweenAuctions(uint256) internal override {
        solver.setDailyLimit(bought, 0);
    }

    function _intent(address to, uint256 wanted) private view returns (Auction memory) {
        MockIntentModule.Intent memory intent = MockIntentModule.Intent(sold, SOLD, bought, wanted);
        return newAuction(to, to, abi.encodeCall(MockIntentModule.swap, (intent)));
    }

    // #include v2-hop
}
