// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfig} from "@atlas/types/ConfigTypes.sol";
import {ModuleTestBase} from "hardhat-atlas/contracts/testing/ModuleTestBase.sol";
import {TestRouter} from "hardhat-atlas/contracts/testing/TestRouter.sol";
import {BackrunModule} from "./BackrunModule.sol";

/// @dev `ModuleTestBase` is an `AtlasTest`. It adds the tests of the guards, and the invariants' random auctions.
contract BackrunModuleTest is ModuleTestBase {
    uint256 private constant BOUGHT = 1 ether;
    uint256 private constant FUNDS = 100_000 ether;
    uint256 private constant DEPTH = 1_000_000 ether;
    address private constant TREASURY = address(uint160(uint256(keccak256("treasury"))));

    BackrunModule private module;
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
        module = new BackrunModule(atlas, address(router), bidToken, governance);
        // #else
        module = new BackrunModule(atlas, address(router), governance);
        // #endif
        setUpModule(address(module));
        fundUser(sold, FUNDS);
        userHeld = balanceOf(bidToken, user);
    }

    // #include module-flags

    // #include swap-rebates

    // #include router-swaps
}
