// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {SwapIntentModule} from "./SwapIntentModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract SwapIntentModuleTest is ModuleTestBase {
    uint256 private constant SOLD = 1 ether;
    uint256 private constant FUNDS = 100_000 ether;

    SwapIntentModule private module;
    address private sold;
    address private bought;

    function setUp() public {
        setUpAtlas("1.6.4");
        module = new SwapIntentModule(atlas, governance);
        setUpModule(address(module));
        (sold, bought) = (newToken(), newToken());
        fundUser(sold, FUNDS);
        minBid = 2 ether;
    }

    function testFuzz_sellsOnlyForTheMinimumOrMore(uint256 amountSold, uint256 amount) public {
        amountSold = between(amountSold, 1, FUNDS);
        amount = between(amount, 1, 2 * minBid);
        Auction memory auction = _swap(amountSold);
        addBid(auction, solver, amount);

        AuctionResult memory result = metacall(auction);

        bool filled = amount >= minBid;
        assertStatus(result, filled ? AuctionStatus.Won : AuctionStatus.Unsolved);
        assertBalance(bought, user, filled ? amount : 0, "What the user bought");
        assertBalance(sold, user, filled ? FUNDS - amountSold : FUNDS, "What the user has left");
    }

    function test_runsNoForeignCodeInTheEnvironment() public {
        Auction memory auction = auctionWithBid(maxBid);
        auction.to = sold;

        assertReportHas(metacall(auction), "NotASwap");
    }

    // #include module-flags

    // #include invariant-config
    function invariant_theUserPaysOnlyForFills() public view {
        assertBalance(sold, user, FUNDS - wins * SOLD, "What the user has left");
        atlasVm.assertEq(balanceOf(sold, solver) + balanceOf(sold, rival), wins * SOLD, "What the solvers got");
    }

    // #include invariant-config
    function invariant_theUserGetsAllThatIsDelivered() public view {
        assertBalance(bought, user, totalBids, "What the user bought");
        assertBalance(bought, environment, 0, "Left in the environment");
    }

    function _newAuction() internal view override returns (Auction memory) {
        return _swap(SOLD);
    }

    function _swap(uint256 amountSold) private view returns (Auction memory) {
        SwapIntentModule.Intent memory intent = SwapIntentModule.Intent(sold, amountSold, bought, minBid);
        return newAuction(address(module), address(module), abi.encodeCall(module.swap, (intent)));
    }
}
