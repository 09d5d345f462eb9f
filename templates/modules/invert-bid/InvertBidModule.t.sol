// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {InvertBidModule} from "./InvertBidModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract InvertBidModuleTest is ModuleTestBase {
    uint256 private constant BOUGHT = 1 ether;
    uint256 private constant FUNDS = 100_000 ether;

    InvertBidModule private module;
    address private sold;
    address private bought;

    function setUp() public {
        setUpAtlas("1.6.4");
        module = new InvertBidModule(atlas, governance);
        setUpModule(address(module));
        (sold, bought) = (newToken(), newToken());
        fundUser(sold, FUNDS);
        maxBid = 2 ether;
    }

    function testFuzz_paysTheBidUpToTheMaximumAndRefundsTheRest(uint256 amount) public {
        amount = between(amount, 1, 2 * maxBid);

        AuctionResult memory result = metacall(auctionWithBid(amount));

        bool filled = amount <= maxBid;
        assertStatus(result, filled ? AuctionStatus.Won : AuctionStatus.Unsolved);
        assertBalance(bought, user, filled ? BOUGHT : 0, "What the user bought");
        assertBalance(sold, user, filled ? FUNDS - amount : FUNDS, "What the user has left");
    }

    function test_passesOverAShortDelivery() public {
        Auction memory auction = auctionWithBid(maxBid);
        addDelivery(addBid(auction, rival, 1), bought, BOUGHT - 1, address(0));

        AuctionResult memory result = metacall(auction);

        assertOutcome(result, rival, "PostSolverFailed");
        assertWonBy(result, solver);
    }

    function test_runsNoForeignCodeInTheEnvironment() public {
        Auction memory auction = auctionWithBid(maxBid);
        auction.to = sold;

        assertReportHas(metacall(auction), "NotASwap");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_theUserPaysOnlyWinningBids() public view {
        assertBalance(sold, user, FUNDS - totalBids, "What the user has left");
        assertBalance(sold, environment, 0, "Left in the environment");
    }

    // #include invariant-config
    function invariant_everyFillReachesTheUser() public view {
        assertBalance(bought, user, wins * BOUGHT, "What the user bought");
    }

    function _newAuction() internal view override returns (Auction memory) {
        InvertBidModule.Intent memory intent = InvertBidModule.Intent(sold, maxBid, bought, BOUGHT);
        return newAuction(address(module), address(module), abi.encodeCall(module.swap, (intent)));
    }

    function _addBid(
        Auction memory auction,
        address from,
        uint256 amount
    ) internal view override returns (Bid memory bid) {
        bid = addBid(auction, from, amount);
        addDelivery(bid, bought, BOUGHT, address(0));
    }
}
