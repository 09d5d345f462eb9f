// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestPriceFeed} from "hardhat-atlas/contracts/testing/TestPriceFeed.sol";
import {OevModule} from "./OevModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract OevModuleTest is ModuleTestBase {
    address private constant PROTOCOL = address(uint160(uint256(keccak256("protocol"))));
    address private constant OPERATOR = address(uint160(uint256(keccak256("operator"))));

    OevModule private module;
    TestPriceFeed private feed;
    address private bidToken; // zero for the native token
    uint256 private reportedAt;
    int256 private price = 2_000e8;

    function setUp() public {
        setUpAtlas("1.6.4");
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new OevModule(atlas, bidToken, governance);
        // #else
        module = new OevModule(atlas, governance);
        // #endif
        setUpModule(address(module));

        // Put your oracle here. It must accept updates from the module.
        feed = new TestPriceFeed(price, 8);
        feed.setUpdater(address(module), true);
        reportedAt = block.timestamp;

        OevModule.Recipient[] memory recipients = new OevModule.Recipient[](2);
        recipients[0] = OevModule.Recipient(PROTOCOL, 7_500);
        recipients[1] = OevModule.Recipient(OPERATOR, 2_500);
        atlasVm.startPrank(governance);
        module.setOracleCall(address(feed), feed.update.selector, true);
        module.setSigner(user, true);
        module.setBundler(bundler, true);
        module.setRecipients(recipients);
        atlasVm.stopPrank();
    }

    function testFuzz_updatesThePriceAndSplitsTheBidToTheLastUnit(uint256 amount) public {
        amount = between(amount, minBid, maxBid);

        assertWonBy(metacall(auctionWithBid(amount)), solver);

        require(feed.latestAnswer() == price, "The price was not updated.");
        atlasVm.assertEq(module.owed(OPERATOR), amount / 4, "The operator's share");
        atlasVm.assertEq(module.owed(PROTOCOL), amount - amount / 4, "The protocol's share");
    }

    function test_refusesAnUnlistedSignerOrBundler() public {
        Auction memory auction = auctionWithBid(maxBid);
        auction.user = newAccount();
        assertReportHas(metacall(auction), "UnlistedSigner");

        auction = auctionWithBid(maxBid);
        auction.bundler = newAccount();
        assertReportHas(metacall(auction), "UnlistedBundler");
    }

    function test_refusesAReportOlderThanTheLast() public {
        Auction memory older = auctionWithBid(maxBid);
        assertWonBy(metacall(auctionWithBid(maxBid)), solver);

        assertReportHas(metacall(older), "ReportSuperseded");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_holdsExactlyWhatItOwes() public view {
        assertBalance(bidToken, address(module), module.owed(PROTOCOL) + module.owed(OPERATOR), "The module's funds");
    }

    // #include invariant-config
    function invariant_everyBidIsOwedOrPaidOut() public view {
        uint256 paidOut = balanceOf(bidToken, PROTOCOL) + balanceOf(bidToken, OPERATOR);
        atlasVm.assertEq(module.totalClaimable(bidToken) + paidOut, totalBids, "The recipients' earnings");
    }

    function _betweenAuctions(uint256 seed) internal override {
        if (seed % 4 > 1) return;
        atlasVm.prank(governance);
        module.payOut(seed % 4 == 0 ? PROTOCOL : OPERATOR);
    }

    function _newAuction() internal override returns (Auction memory) {
        atlasVm.warp(++reportedAt);
        bytes memory report = abi.encodeCall(feed.update, (--price));
        bytes memory update = abi.encodeCall(module.update, (address(feed), report, reportedAt));
        return newAuction(address(module), address(module), update);
    }
}
