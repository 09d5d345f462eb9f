// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {MinimalModule} from "./MinimalModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract MinimalModuleTest is ModuleTestBase {
    MinimalModule private module;
    address private bidToken; // zero for the native token
    address private app;
    uint256 private userHeld;

    function setUp() public {
        setUpAtlas("1.6.4");
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new MinimalModule(atlas, bidToken, governance);
        // #else
        module = new MinimalModule(atlas, governance);
        // #endif
        setUpModule(address(module));
        app = newToken();
        userHeld = balanceOf(bidToken, user);
    }

    function testFuzz_runsTheCallAndPaysTheBidToTheUser(uint256 amount) public {
        amount = between(amount, minBid, maxBid);

        assertWonBy(metacall(auctionWithBid(amount)), solver);

        assertBalance(app, user, 1, "The user's call");
        assertBalance(bidToken, user, userHeld + amount, "The user's bid token");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_theUserGetsEveryBid() public view {
        assertBalance(bidToken, user, userHeld + totalBids, "The user's bid token");
        assertBalance(bidToken, environment, 0, "Left in the environment");
    }

    // #include invariant-config
    function invariant_eachAuctionMakesTheCallOnce() public view {
        assertBalance(app, user, wins + unsolved, "The user's calls");
    }

    function _newAuction() internal view override returns (Auction memory) {
        // Put your app's call here. This one mints a token for the user.
        return newAuction(address(module), app, abi.encodeCall(TestToken.mint, (user, 1)));
    }
}
