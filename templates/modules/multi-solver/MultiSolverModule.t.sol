// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {MultiSolverModule} from "./MultiSolverModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract MultiSolverModuleTest is ModuleTestBase {
    address private constant TREASURY = address(uint160(uint256(keccak256("treasury"))));

    MultiSolverModule private module;
    address private bidToken; // zero for the native token
    address private app;

    function setUp() public {
        setUpAtlas("1.6.4");
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new MultiSolverModule(atlas, bidToken, governance);
        // #else
        module = new MultiSolverModule(atlas, governance);
        // #endif
        setUpModule(address(module));
        app = newToken();
        minBid = 0.01 ether;
        atlasVm.startPrank(governance);
        module.setTarget(app, true);
        module.setReservePrice(minBid);
        atlasVm.stopPrank();
    }

    function testFuzz_runsEverySolverThatPaysTheReserve(uint256 amount) public {
        amount = between(amount, 1, 2 * minBid);
        Auction memory auction = auctionWithBid(maxBid);
        addBid(auction, rival, amount);

        AuctionResult memory result = metacall(auction);

        assertWonBy(result, solver);
        assertOutcome(result, rival, amount >= minBid ? "Won" : "PreSolverFailed");
        atlasVm.assertEq(module.totalRevenue(), amount >= minBid ? maxBid + amount : maxBid, "The revenue");
    }

    function test_refusesAnUnlistedTarget() public {
        Auction memory auction = auctionWithBid(maxBid);
        auction.to = newToken();

        assertReportHas(metacall(auction), "UnlistedTarget");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_everyBidIsRecordedAndHeldOrCollected() public view {
        atlasVm.assertEq(module.totalRevenue(), totalBids, "The revenue");
        assertBalance(bidToken, address(module), totalBids - balanceOf(bidToken, TREASURY), "The module's funds");
    }

    // #include invariant-config
    function invariant_theCallStandsOnlyWithAWinner() public view {
        assertBalance(app, user, wins, "The user's calls");
    }

    function _betweenAuctions(uint256 seed) internal override {
        if (seed % 4 != 0) return;
        atlasVm.prank(governance);
        module.collect(TREASURY);
    }

    function _newAuction() internal view override returns (Auction memory) {
        // Put your app's call here. This one mints a token for the user.
        return newAuction(address(module), app, abi.encodeCall(TestToken.mint, (user, 1)));
    }
}
