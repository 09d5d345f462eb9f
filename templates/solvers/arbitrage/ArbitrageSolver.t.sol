// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestPool} from "hardhat-atlas/contracts/testing/TestPool.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {IArbitrageSolverPool, ArbitrageSolver} from "./ArbitrageSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract ArbitrageSolverTest is SolverTestBase {
    uint256 private constant LOAN = 1 ether;
    uint256 private constant DEPTH = 100 ether;

    ArbitrageSolver private solver;
    TestRouter private router; // only for quotes
    address private token;
    uint256 private profit; // of each opportunity

    function setUp() public {
        setUpAtlas("1.6.4");
        (router, token) = (newRouter(), newToken());
        solver = new ArbitrageSolver(weth, atlas, address(this));
        setUpSolver(address(solver), mockModule(Ranking.Highest, address(0)));
        fund(token, address(solver), SAVINGS);
    }

    // #include solver-profit

    // #include invariant-config
    function invariant_tradesNoneOfItsOwnTokens() public view {
        assertBalance(token, address(solver), SAVINGS, "The solver's tokens");
    }

    function _newAuction() internal override returns (Auction memory auction) {
        TestPool cheap = newPool(weth, DEPTH, token, 2 * DEPTH);
        TestPool dear = newPool(weth, DEPTH, token, DEPTH);
        profit = _quote(dear, token, weth, _quote(cheap, weth, token, LOAN)) - LOAN;
        bytes memory strategy = abi.encodeCall(
            solver.arbitrage,
            (IArbitrageSolverPool(address(cheap)), IArbitrageSolverPool(address(dear)))
        );

        auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, address(solver), profit);
        (bid.value, bid.data) = (LOAN, solver.withLimits(strategy, MAX_GAS_COST, 0));
    }

    function _quote(TestPool pool, address from, address to, uint256 amountIn) private returns (uint256) {
        router.listPool(pool);
        return router.getAmountsOut(amountIn, pathOf(from, to))[1];
    }
}
