// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SolverBase} from "../../../contracts/solver/SolverBase.sol";
import {TestPriceFeed} from "../../../contracts/testing/TestPriceFeed.sol";

/// @notice A solver whose turn works only at one price.
contract PriceBoundSolver is SolverBase {
    error OtherPrice();

    constructor(address weth, address atlas, address owner) SolverBase(weth, atlas, owner) {}

    function expectPrice(TestPriceFeed feed, int256 price) external view {
        if (feed.latestAnswer() != price) revert OtherPrice();
    }
}
