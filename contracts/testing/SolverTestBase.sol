// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {BiddingKeys} from "../kit/BiddingKeys.sol";
import {GuardedSolver} from "../kit/GuardedSolver.sol";
import {TurnLimits} from "../kit/TurnLimits.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {CallConfig} from "../types/ConfigTypes.sol";
import {AuctionTestBase} from "./AuctionTestBase.sol";
import {MockModule} from "./MockModule.sol";
import {TestRouter} from "./TestRouter.sol";

// A test runner prints a reason string whole.
// solhint-disable gas-custom-errors

/// @notice The tests that every `GuardedSolver` must pass, and the random auctions of its invariant tests.
/// Call `setUpAtlas` and then `setUpSolver`, and write `_newAuction`. Override a test that does not fit your solver.
abstract contract SolverTestBase is AuctionTestBase {
    /// @notice How a mock module ranks bids: highest first, by `exPostBids`, or by `invertBidValue`.
    enum Ranking {
        Highest,
        ExPost,
        Inverted
    }

    /// @notice The ether that the owner has left in the solver, which no bid may draw on.
    uint256 internal constant SAVINGS = 5 ether;

    /// @notice A gas cap for `withLimits` that any test's auction keeps to. A bot signs what the auction at hand needs.
    uint256 internal constant MAX_GAS_COST = 1 ether;

    /// @notice The module whose auctions the solver bids in.
    address internal module;

    GuardedSolver private _guarded;

    function test_winsAfterAnEarlierBidFails() public virtual {
        Auction memory auction = _newAuction();
        auction.keepOrder = true;
        addBid(auction, mockSolver(), auction.bids[0].amount).fault = Fault.Revert;
        (auction.bids[0], auction.bids[1]) = (auction.bids[1], auction.bids[0]);

        assertWonBy(metacall(auction), address(_guarded));
    }

    function test_keepsToTheGasCapAndTheMinimumProfitThatWereSigned() public virtual {
        // The solver reads the limits that come last.
        Auction memory auction = _newAuction();
        auction.bids[0].data = TurnLimits.append(auction.bids[0].data, 1, 0);
        assertReportHas(metacall(auction), "GasCapExceeded");

        auction = _newAuction();
        auction.bids[0].data = TurnLimits.append(auction.bids[0].data, MAX_GAS_COST, type(uint256).max);
        assertReportHas(metacall(auction), "ProfitTooLow");
    }

    function test_takesNoBidFromARevokedKey() public virtual {
        _guarded.setBidder(bidderOf(address(_guarded)), false);

        assertReportHas(metacall(_newAuction()), "InvalidCaller");
    }

    function test_letsABiddingKeyDoNothingButBid() public virtual {
        address bidder = bidderOf(address(_guarded));
        atlasVm.startPrank(bidder);

        atlasVm.expectRevert(BiddingKeys.OnlyOwner.selector);
        _guarded.withdraw(address(0), payable(bidder), SAVINGS);
        atlasVm.expectRevert(BiddingKeys.OnlyOwner.selector);
        _guarded.setBidder(user, true);
        atlasVm.expectRevert(GuardedSolver.InvalidEntry.selector);
        _guarded.atlasSolverCall(bidder, bidder, address(0), SAVINGS, "", "");
    }

    /// @notice Enables the module, admits and bonds a bidding key, and gives the solver `SAVINGS`.
    /// @param solver Its owner must be this contract.
    function setUpSolver(address solver, address module_) internal {
        (_guarded, module) = (GuardedSolver(payable(solver)), module_);
        _useModule(module_);
        addBidder(solver, newAccount());
        fund(address(0), solver, SAVINGS);
    }

    /// @notice A module that takes any call, and gives the bid to the user. Under `Inverted` it sends the solver its bid.
    function mockModule(Ranking ranking, address bidToken) internal returns (address) {
        CallConfig memory flags;
        flags.reuseUserOp = flags.verifyCallChainHash = true;
        flags.exPostBids = ranking == Ranking.ExPost;
        flags.invertBidValue = flags.requirePreSolver = ranking == Ranking.Inverted;
        return address(new MockModule(atlas, CallBits.encodeCallConfig(flags), bidToken));
    }

    /// @notice Lists three new pools, in which a trip from WETH over two tokens ends with about twice the WETH.
    function listRoundTrip(TestRouter router) internal returns (address[] memory path) {
        path = new address[](4);
        (path[0], path[1], path[2], path[3]) = (weth, newToken(), newToken(), weth);
        router.listPool(newPool(weth, 100 ether, path[1], 100 ether));
        router.listPool(newPool(path[1], 100 ether, path[2], 200 ether));
        router.listPool(newPool(path[2], 100 ether, weth, 100 ether));
    }

    /// @notice Makes a new opportunity, and returns its auction with one bid: the best that the solver can afford.
    function _newAuction() internal virtual returns (Auction memory);

    /// @dev A bid of half to one and a half times the best. It must win if the solver can afford it, and only then.
    function _randomAuction(uint256 seed) internal virtual override returns (AuctionResult memory result) {
        Auction memory auction = _newAuction();
        uint256 best = auction.bids[0].amount;
        uint256 amount = between(seed, best / 2, best + best / 2);
        auction.bids[0].amount = amount;
        result = metacall(auction);
        bool inverted = CallBits.invertsBidValue(IDAppControl(module).CALL_CONFIG());
        require(result.bids[0].won == (inverted ? amount >= best : amount <= best), result.report);
    }

    /// @notice Fails unless the solver's ether and WETH add up to `SAVINGS` and `earnings`.
    function assertEarned(uint256 earnings) internal view {
        uint256 held = address(_guarded).balance + balanceOf(weth, address(_guarded));
        atlasVm.assertEq(held, SAVINGS + earnings, "The solver's ether and WETH");
    }
}
