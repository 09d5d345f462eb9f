// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {IExPostSolverRouter, ExPostSolver} from "./ExPostSolver.sol";

/// @dev `SolverTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract ExPostSolverTest is SolverTestBase {
    uint256 private constant LOAN = 1 ether;

    ExPostSolver private solver;
    TestRouter private router;
    uint256 private profit; // of each opportunity

    function setUp() public {
        setUpAtlas("1.6.4");
        router = newRouter();
        solver = new ExPostSolver(weth, atlas, address(this));
        setUpSolver(address(solver), mockModule(Ranking.ExPost, address(0)));
    }

    function testFuzz_paysItsShareOfWhatItEarned(uint256 share) public {
        share = between(share, 1, 10_000);
        solver.setBidShare(share);
        Auction memory auction = _newAuction();
        auction.bids[0].amount = 0;

        AuctionResult memory result = metacall(auction);

        assertWonBy(result, address(solver));
        atlasVm.assertEq(result.bids[0].amount, (profit * share) / 10_000, "The bid that Atlas found");
        assertEarned(profit - result.bids[0].amount);
    }

    // #include invariant-config
    function invariant_keepsItsSavingsAndAllButItsShare() public view {
        atlasVm.assertEq(totalBids, wins * ((profit * solver.bidShare()) / 10_000), "What it paid");
        assertEarned(wins * profit - totalBids);
    }

    // #include invariant-config
    function invariant_leavesNoApproval() public view {
        assertNoApproval(weth, address(solver), address(router));
    }

    function _newAuction() internal override returns (Auction memory auction) {
        // Put the opportunity that your strategy takes here.
        address[] memory path = listRoundTrip(router);
        profit = router.getAmountsOut(LOAN, path)[3] - LOAN;
        bytes memory strategy = abi.encodeCall(solver.solve, (IExPostSolverRouter(address(router)), path, LOAN));

        auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, address(solver), (profit * solver.bidShare()) / 10_000);
        (bid.value, bid.data) = (LOAN, solver.withLimits(strategy, MAX_GAS_COST, 0));
    }
}
