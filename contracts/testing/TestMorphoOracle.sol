// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {TestPriceFeed} from "./TestPriceFeed.sol";

/// @notice An oracle for a market of Morpho Blue, over one feed that reads as Chainlink's do.
contract TestMorphoOracle {
    /// @notice The price of one whole collateral token, in whole loan tokens.
    TestPriceFeed public immutable feed;

    /// @notice What turns the feed's answer into Morpho's scale.
    uint256 public immutable scale;

    constructor(TestPriceFeed feed_, uint256 scale_) {
        (feed, scale) = (feed_, scale_);
    }

    /// @notice The units of the loan token that 1e36 units of the collateral are worth.
    function price() external view returns (uint256) {
        (, int256 answer, , , ) = feed.latestRoundData();
        return SafeCast.toUint256(answer) * scale;
    }
}
