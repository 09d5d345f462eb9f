// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestToken} from "hardhat-atlas/contracts/testing/TestToken.sol";
import {GasSponsorModule} from "./GasSponsorModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract GasSponsorModuleTest is ModuleTestBase {
    uint32 private constant GAS_PER_CALL = 200_000;
    uint96 private constant MAX_GAS_PRICE = 1 gwei;
    uint256 private constant COST = uint256(GAS_PER_CALL) * MAX_GAS_PRICE;
    uint256 private constant BUDGET = 10 ether;
    uint256 private constant ALLOWANCE = 5 ether;

    GasSponsorModule private module;
    address private bidToken; // zero for the native token
    address private app;
    uint256 private userHeld;

    function setUp() public {
        setUpAtlas("1.6.4");
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new GasSponsorModule(atlas, bidToken, governance);
        // #else
        module = new GasSponsorModule(atlas, governance);
        // #endif
        setUpModule(address(module));
        app = newToken();
        userHeld = balanceOf(bidToken, user);
        fund(address(0), address(module), BUDGET);
        atlasVm.startPrank(governance);
        module.setRate(GAS_PER_CALL, MAX_GAS_PRICE);
        module.setBundler(bundler, true);
        module.setAllowance(user, ALLOWANCE);
        atlasVm.stopPrank();
    }

    function testFuzz_paysForAnUnsolvedCallUpToThePriceCap(uint256 gasPrice) public {
        Auction memory auction = _newAuction();
        auction.gasPrice = between(gasPrice, 1, 2 * MAX_GAS_PRICE);
        uint256 cost = auction.gasPrice < MAX_GAS_PRICE ? GAS_PER_CALL * auction.gasPrice : COST;
        uint256 bundlerHeld = bundler.balance;

        assertStatus(metacall(auction), AuctionStatus.Unsolved);

        assertBalance(app, user, 1, "The user's call");
        assertBalance(address(0), bundler, bundlerHeld + cost, "The bundler's ether");
        assertBalance(address(0), address(module), BUDGET - cost, "The budget");
    }

    function test_paysNothingForAStranger() public {
        Auction memory auction = _newAuction();
        auction.user = newAccount();
        assertReportHas(metacall(auction), "NotSponsored");

        auction = _newAuction();
        auction.bundler = newAccount();
        assertReportHas(metacall(auction), "UnlistedBundler");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_paysOnlyForUnsolvedCalls() public view {
        assertBalance(address(0), address(module), BUDGET - unsolved * COST, "The budget");
        atlasVm.assertEq(module.allowance(user), ALLOWANCE - unsolved * COST, "The user's allowance");
    }

    // #include invariant-config
    function invariant_theUserGetsEveryBidAndNoneOfTheBudget() public view {
        assertBalance(bidToken, user, userHeld + totalBids, "The user's bid token");
    }

    function _newAuction() internal view override returns (Auction memory) {
        // Put your app's call here. This one mints a token for the user.
        return newAuction(address(module), app, abi.encodeCall(TestToken.mint, (user, 1)));
    }
}
