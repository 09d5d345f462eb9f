// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {MeasuredSwaps} from "hardhat-atlas/contracts/kit/MeasuredSwaps.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {AnyRouterModule} from "./AnyRouterModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract AnyRouterModuleTest is ModuleTestBase {
    uint256 private constant BOUGHT = 1 ether;
    uint256 private constant FUNDS = 100_000 ether;
    uint256 private constant DEPTH = 1_000_000 ether;
    address private constant TREASURY = address(uint160(uint256(keccak256("treasury"))));

    AnyRouterModule private module;
    TestRouter private router;
    address private bidToken; // zero for the native token
    address private sold;
    address private bought;
    uint256 private userHeld;

    function setUp() public {
        setUpAtlas("1.6.4");
        (sold, bought, router) = (newToken(), newToken(), newRouter());
        router.listPool(newPool(sold, DEPTH, bought, DEPTH));
        // #if bidToken
        bidToken = newToken(); // stands in for BID_TOKEN_ADDRESS
        module = new AnyRouterModule(atlas, bidToken, governance);
        // #else
        module = new AnyRouterModule(atlas, governance);
        // #endif
        setUpModule(address(module));
        atlasVm.prank(governance);
        module.setRouter(address(router), true);
        fundUser(sold, FUNDS);
        userHeld = balanceOf(bidToken, user);
    }

    // #include module-flags

    function testFuzz_swapsOnlyIfTheUserGetsTheMinimum(uint256 minOut, bool paysCaller) public {
        minOut = between(minOut, 1, 2 * BOUGHT);
        Auction memory auction = _auctionOf(minOut, paysCaller ? environment : user);
        addBid(auction, solver, maxBid);

        AuctionResult memory result = metacall(auction);

        if (minOut <= BOUGHT) assertWonBy(result, solver);
        else assertReportHas(result, "TooLittleDelivered");
        assertBalance(bought, user, minOut <= BOUGHT ? BOUGHT : 0, "What the user bought");
    }

    function test_refusesCalldataThatPaysSomeoneElse() public {
        Auction memory auction = _auctionOf(1, TREASURY);
        addBid(auction, solver, maxBid);

        assertReportHas(metacall(auction), "TooLittleDelivered");
    }

    function test_refusesAnUnlistedRouter() public {
        atlasVm.prank(governance);
        module.setRouter(address(router), false);

        assertReportHas(metacall(auctionWithBid(maxBid)), "UnlistedRouter");
    }

    // #include swap-rebates

    function _newAuction() internal view override returns (Auction memory) {
        return _auctionOf(BOUGHT, user);
    }

    /// @dev The user offers twice what the swap needs, and gets the rest back.
    function _auctionOf(uint256 minOut, address recipient) private view returns (Auction memory) {
        MeasuredSwaps.Swap memory order;
        (order.tokenIn, order.amountIn) = (sold, 2 * BOUGHT);
        (order.tokenOut, order.minOut) = (bought, minOut);
        order.router = address(router);
        order.data = abi.encodeCall(
            TestRouter.swapTokensForExactTokens,
            (BOUGHT, order.amountIn, pathOf(sold, bought), recipient, type(uint256).max)
        );
        return newAuction(address(module), address(module), abi.encodeCall(module.swap, (order)));
    }
}
