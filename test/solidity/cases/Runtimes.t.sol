// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
import {Checks} from "./Checks.sol";

contract RuntimesTest is Checks {
    function test_needsItsSetUp() public {
        _requireFailure(abi.encodeCall(this.makeSolver, ()), "Call setUpAtlas() first");
    }

    function test_behavesAs162() public {
        setUpAtlas("1.6.2");
        require(_keepsRejectedValue() && _admitsAnyAuctioneerThatBundles(), "1.6.2");
    }

    function test_behavesAs163ByDefault() public {
        setUpAtlas();
        require(!_keepsRejectedValue() && _admitsAnyAuctioneerThatBundles(), "1.6.3");
    }

    function test_behavesAs164() public {
        setUpAtlas("1.6.4");
        require(!_keepsRejectedValue() && !_admitsAnyAuctioneerThatBundles(), "1.6.4");
    }

    function test_chargesForCalldataAsArbitrum() public {
        setUpAtlas("1.6.4");
        uint256 plain = _winnersCharge();
        CHEATS.chainId(42161);
        setUpAtlas("Arbitrum");
        require(_winnersCharge() > plain && IAtlas(atlas).ESCROW_DURATION() == 128, "settings");
        require(!_admitsAnyAuctioneerThatBundles(), "release");
    }

    function test_takesTheAtlasOfTheAddressBook() public {
        setUpAtlas();
        address onBase = 0x583dcFef0D240DC80753F0F0B26513feE27D9B77;
        address wethOnBase = 0x4200000000000000000000000000000000000006;
        CHEATS.etch(onBase, atlas.code);
        CHEATS.etch(wethOnBase, weth.code);
        CHEATS.chainId(8453);
        setUpAtlas("1.6.2");
        require(atlas == onBase && weth == wethOnBase, "book");
    }

    function makeSolver() external {
        mockSolver();
    }

    function _winnersCharge() private returns (uint256) {
        Auction memory auction = newAuction(_mockModule(REUSE, address(0)), user, new bytes(10_000));
        addBid(auction, mockSolver(), 1);
        AuctionResult memory result = metacall(auction);
        assertStatus(result, AuctionStatus.Won);
        return result.bids[0].gasCharge;
    }

    function _keepsRejectedValue() private returns (bool) {
        Auction memory auction = newAuction(_mockModule(0, address(0)), user, "");
        auction.value = 5;
        assertReason(metacall(auction), "NoSolverOp");
        return atlas.balance == 5;
    }

    function _admitsAnyAuctioneerThatBundles() private returns (bool) {
        Auction memory auction = newAuction(_mockModule(ZERO_SOLVERS, address(0)), user, "");
        auction.auctioneer = bundler;
        return metacall(auction).status == AuctionStatus.Unsolved;
    }
}
