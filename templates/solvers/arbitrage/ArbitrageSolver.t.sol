// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {RouteCodec} from "hardhat-atlas/contracts/kit/swaps/RouteCodec.sol";
import {SolverTestBase} from "hardhat-atlas/contracts/testing/SolverTestBase.sol";
import {TestPool} from "hardhat-atlas/contracts/testing/TestPool.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {ArbitrageSolver} from "./ArbitrageSolver.sol";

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

    function testFuzz_earnsAsMuchAsAnySizeWould(uint256 gap, uint256 amountIn, bool cheapFirst) public {
        TestPool cheap = newPool(weth, DEPTH, token, DEPTH + between(gap, DEPTH / 100, DEPTH / 10));
        TestPool dear = newPool(weth, DEPTH, token, DEPTH);
        uint256 rival = _profitOf(cheap, dear, between(amountIn, 1 gwei, LOAN));

        assertWonBy(metacall(cheapFirst ? _auctionOf(cheap, dear, 0) : _auctionOf(dear, cheap, 0)), address(solver));

        atlasVm.assertGe(balanceOf(weth, address(solver)), (rival * 999) / 1000, "What it earned");
    }

    // #include invariant-config
    function invariant_tradesNoneOfItsOwnTokens() public view {
        assertBalance(token, address(solver), SAVINGS, "The solver's tokens");
    }

    function _newAuction() internal override returns (Auction memory) {
        TestPool cheap = newPool(weth, DEPTH, token, 2 * DEPTH);
        TestPool dear = newPool(weth, DEPTH, token, DEPTH);
        profit = _profitOf(cheap, dear, LOAN);
        return _auctionOf(cheap, dear, profit);
    }

    function _auctionOf(TestPool a, TestPool b, uint256 amount) private view returns (Auction memory auction) {
        bytes[2] memory routes = [_roundTrip(a, b), _roundTrip(b, a)];
        auction = newAuction(module, user, "");
        Bid memory bid = addBid(auction, address(solver), amount);
        (bid.value, bid.data) = (
            LOAN,
            solver.withLimits(abi.encodeCall(solver.arbitrage, (routes, 0, 0)), MAX_GAS_COST, 0)
        );
    }

    function _roundTrip(TestPool buy, TestPool sell) private view returns (bytes memory) {
        RouteCodec.ChainHop[] memory hops = new RouteCodec.ChainHop[](2);
        (hops[0], hops[1]) = (_hop(buy, token), _hop(sell, weth));
        return abi.encode(hops);
    }

    function _profitOf(TestPool buy, TestPool sell, uint256 amountIn) private returns (uint256) {
        uint256 amountOut = _quote(sell, token, weth, _quote(buy, weth, token, amountIn));
        return amountOut > amountIn ? amountOut - amountIn : 0;
    }

    // #include v2-hop
}
