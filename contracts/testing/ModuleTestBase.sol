// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ModuleGuards} from "../kit/ModuleGuards.sol";
import {AuctionTestBase} from "./AuctionTestBase.sol";

// A test runner prints a reason string whole.
// solhint-disable gas-custom-errors

/// @notice The tests that every module with `ModuleGuards` must pass, and the random auctions of its invariant tests.
/// Call `setUpAtlas` and then `setUpModule`, and write `_newAuction`. Override a test that does not fit your module.
abstract contract ModuleTestBase is AuctionTestBase {
    /// @notice Two solvers that pay any bid.
    address internal solver;
    address internal rival;

    /// @notice The range of bids that the module accepts. Change them in `setUp`.
    uint256 internal minBid = 1;
    uint256 internal maxBid = 1_000 ether;

    /// @notice How many of the auctions that `step` ran had no winner, and still made the user's call.
    uint256 internal unsolved;

    ModuleGuards private _guarded;

    /// @notice A bid that fails in any way leaves the auction to the next.
    function testFuzz_passesOverAFaultyBid(uint256 seed) public virtual {
        Auction memory auction = _newAuction();
        auction.keepOrder = true;
        _addFaultyBid(auction, rival, maxBid, seed);
        _addBid(auction, solver, maxBid);

        AuctionResult memory result = metacall(auction);

        assertWonBy(result, solver);
        require(!result.bids[0].won, result.report);
    }

    function test_takesNoOperationWhilePaused() public virtual {
        atlasVm.prank(governance);
        _guarded.pause();
        assertReportHas(metacall(auctionWithBid(maxBid)), "ModuleIsPaused");

        atlasVm.prank(governance);
        _guarded.unpause();
        assertWonBy(metacall(auctionWithBid(maxBid)), solver);
    }

    function test_refusesAFarDeadlineOrNone() public virtual {
        Auction memory auction = auctionWithBid(maxBid);
        auction.deadline += 1_000;
        assertReportHas(metacall(auction), "DeadlineTooFar");

        auction = auctionWithBid(maxBid);
        auction.deadline = 0;
        assertReportHas(metacall(auction), "NoDeadline");
    }

    function test_doesNotLetTheUserSpendTheBundlersEther() public virtual {
        Auction memory auction = auctionWithBid(maxBid);
        (auction.value, auction.bundler) = (1, bundler);

        assertReportHas(metacall(auction), "ValueNotAccepted");
    }

    function test_letsOnlyGovernancePauseItOrMoveItsDeadline() public virtual {
        atlasVm.expectRevert(ModuleGuards.NotGovernance.selector);
        _guarded.pause();
        atlasVm.expectRevert(ModuleGuards.NotGovernance.selector);
        _guarded.unpause();
        atlasVm.expectRevert(ModuleGuards.NotGovernance.selector);
        _guarded.setMaxDeadlineBlocks(1);
    }

    /// @notice Enables the module, and sets `environment`, `solver` and `rival`.
    function setUpModule(address module) internal {
        _guarded = ModuleGuards(module);
        _useModule(module);
        (solver, rival) = (_newSolver(), _newSolver());
    }

    /// @notice The test's auction, with one bid of `solver`.
    function auctionWithBid(uint256 amount) internal returns (Auction memory auction) {
        auction = _newAuction();
        _addBid(auction, solver, amount);
    }

    /// @notice An auction with no bids yet, which a bid from `minBid` to `maxBid` wins. It is called for each metacall.
    function _newAuction() internal virtual returns (Auction memory);

    /// @notice Override it if a mock solver cannot win your module's auctions.
    function _newSolver() internal virtual returns (address) {
        return mockSolver();
    }

    /// @notice Adds a bid that can win. Override it if a solver has more to do than to pay.
    function _addBid(Auction memory auction, address from, uint256 amount) internal virtual returns (Bid memory) {
        return addBid(auction, from, amount);
    }

    /// @notice Adds a bid that must fail, in a way that `seed` picks.
    function _addFaultyBid(Auction memory auction, address from, uint256 amount, uint256 seed) internal virtual {
        _addBid(auction, from, amount).fault = Fault(between(seed, 1, uint256(type(Fault).max)));
    }

    /// @dev Two bids, each faulty half of the time. There must be a winner unless both are.
    function _randomAuction(uint256 seed) internal virtual override returns (AuctionResult memory result) {
        Auction memory auction = _newAuction();
        bool canWin;
        for (uint256 i; i < 2; ++i) {
            seed = uint256(keccak256(abi.encode(seed)));
            address from = i == 0 ? solver : rival;
            uint256 amount = between(seed >> 16, minBid, maxBid);
            if (seed & 1 == 0) {
                _addFaultyBid(auction, from, amount, seed >> 1);
            } else {
                _addBid(auction, from, amount);
                canWin = true;
            }
        }
        result = metacall(auction);
        require(canWin == (result.status == AuctionStatus.Won), result.report);
        if (result.status == AuctionStatus.Unsolved && !result.reverted) ++unsolved;
    }
}
