// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Checks} from "./Checks.sol";

/// @notice Runs on a fork of a chain whose Atlas is at `FORKED_ATLAS`.
contract ForkTest is Checks {
    function test_takesAGivenAtlas() public {
        setUpAtlas(CHEATS.envAddress("FORKED_ATLAS"));
        _runAuction();
    }

    function test_takesTheAtlasOfTheConfig() public {
        setUpAtlas("1.6.2");
        _runAuction();
    }

    function _runAuction() private {
        require(atlas == CHEATS.envAddress("FORKED_ATLAS"), "This is another Atlas.");
        Auction memory auction = newAuction(_mockModule(REUSE, weth), user, "");
        addCall(addBid(auction, mockSolver(), 200), weth, 0, "unknown");
        address honest = mockSolver();
        addBid(auction, honest, 100);
        AuctionResult memory result = metacall(auction);
        assertWonBy(result, honest);
        _requireIn(result.report, "Atlas: SolverOpReverted()");
    }
}
