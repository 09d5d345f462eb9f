// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DirectTurns} from "../../../contracts/kit/DirectTurns.sol";
import {Funds} from "../../../contracts/kit/Funds.sol";
import {GuardedSolver} from "../../../contracts/kit/GuardedSolver.sol";
import {SolverUpkeep} from "../../../contracts/kit/SolverUpkeep.sol";
import {TestPriceFeed} from "../../../contracts/testing/TestPriceFeed.sol";

/// @dev Pays out its ether once a feed's price is under 1,000.
contract Bounty {
    TestPriceFeed private immutable FEED;

    error NotYet();

    constructor(TestPriceFeed feed) payable {
        FEED = feed;
    }

    function claim() external {
        if (FEED.latestAnswer() >= 1000) revert NotYet();
        Funds.send(address(0), msg.sender, address(this).balance);
    }
}

contract UpkeptSolver is DirectTurns, SolverUpkeep {
    constructor(address weth, address atlas, address initialOwner) GuardedSolver(weth, atlas, initialOwner) {}

    function claim(Bounty bounty) external onlySelf {
        bounty.claim();
    }

    function give(address token, address to, uint256 amount) external onlySelf {
        _send(token, to, amount);
    }
}
