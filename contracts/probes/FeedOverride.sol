// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Takes an aggregator's place in an `eth_call`, and answers with a price that has not landed yet.
/// @dev The caller overrides the code and the first two slots. It is never deployed.
contract FeedOverride {
    /// @notice A call that returns a market's price.
    struct Read {
        address target;
        bytes data;
    }

    uint256 private constant READ_GAS = 500_000;

    /// @notice The price.
    int256 public latestAnswer;

    /// @notice Its decimals.
    uint256 public decimals;

    /// @notice What each read returns at each answer, the first answer's first. A read that fails gives zero.
    function sample(int256[] calldata answers, Read[] calldata reads) external returns (uint256[] memory prices) {
        prices = new uint256[](answers.length * reads.length);
        for (uint256 i; i < prices.length; ++i) {
            latestAnswer = answers[i / reads.length];
            Read calldata read = reads[i % reads.length];
            (bool ok, bytes memory price) = read.target.staticcall{gas: READ_GAS}(read.data);
            if (ok && price.length >= 32) prices[i] = abi.decode(price, (uint256));
        }
    }

    /// @notice The price, in a round of this block.
    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return (1, latestAnswer, block.timestamp, block.timestamp, 1);
    }

    /// @notice The time of that round.
    function latestTimestamp() external view returns (uint256) {
        return block.timestamp;
    }

    /// @notice The number of that round.
    function latestRound() external pure returns (uint256) {
        return 1;
    }
}
