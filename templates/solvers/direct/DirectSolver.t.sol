// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {IDirectSolverRouter, DirectSolver} from "./DirectSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract DirectSolverTest is SolverTestBase {
    uint256 private constant LOAN = 1 ether;

    DirectSolver private solver;
    TestRouter private router;
    uint256 private profit; // of each opportunity

    function setUp() public {
        setUpAtlas("1.6.4");
        router = newRouter();
        solver = new DirectSolver(weth, atlas, address(this));
        setUpSolver(address(solver), mockModule(Ranking.Highest, address(0)));
    }

    // #include solver-profit

    // #include invariant-config
    function invariant_leavesNoApproval() public view {
        assertNoApproval(weth, address(solver), address(router));
    }

    function _newAuction() internal override returns (Auction memory auction) {
        // Put the opportunity that your strategy takes here.
        address[] memory path = listRoundTrip(router);
        profit = router.getAmountsOut(LOAN, path)[3] - LOAN;
        bytes memory strategy = abi.encodeCall(solver.solve, (IDirectSolverRouter(address(router)), path, LOAN));

        auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, address(solver), profit);
        (bid.value, bid.data) = (LOAN, solver.withLimits(strategy, MAX_GAS_COST, 0));
    }
}
