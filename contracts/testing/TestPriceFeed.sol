// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";

/// @notice A price feed for tests, which reads as a Chainlink feed does. Only its updaters may change the price.
contract TestPriceFeed is Ownable {
    /// @notice The decimals of the price.
    uint8 public immutable decimals;

    /// @notice The price.
    int256 public latestAnswer;

    /// @notice Who may call `update`. At first, the owner alone.
    mapping(address account => bool allowed) public isUpdater;

    uint80 private _round;
    uint256 private _updatedAt;

    event AnswerUpdated(int256 indexed current, uint256 indexed roundId, uint256 updatedAt);

    error NotUpdater(address caller);

    constructor(int256 price, uint8 decimals_) Ownable(msg.sender) {
        decimals = decimals_;
        isUpdater[msg.sender] = true;
        update(price);
    }

    /// @notice Lets an account, such as a module, change the price, or stops it.
    function setUpdater(address account, bool allowed) external onlyOwner {
        isUpdater[account] = allowed;
    }

    /// @notice The price, with its round and time.
    function latestRoundData()
        external
        view
        returns (uint80 roundId, int256 answer, uint256 startedAt, uint256 updatedAt, uint80 answeredInRound)
    {
        return (_round, latestAnswer, _updatedAt, _updatedAt, _round);
    }

    /// @notice Starts a round with a new price.
    function update(int256 price) public {
        if (!isUpdater[msg.sender]) revert NotUpdater(msg.sender);
        (latestAnswer, _updatedAt) = (price, block.timestamp);
        emit AnswerUpdated(price, ++_round, block.timestamp);
    }
}
