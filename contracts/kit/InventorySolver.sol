// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Checkpoints} from "@openzeppelin/contracts/utils/structs/Checkpoints.sol";
import {GuardedSolver} from "./GuardedSolver.sol";

/// @notice A solver that trades its own tokens. A balance may fall, by a daily amount that only the owner sets.
/// @dev What counts is each turn's net fall, the bid included. Gains of other turns free nothing, and the day is any
/// 24 hours, so a thief cannot take two limits around midnight. The native token and WETH have a limit each.
abstract contract InventorySolver is GuardedSolver {
    using Checkpoints for Checkpoints.Trace208;

    /// @notice The most of each token that turns may take out in 24 hours. It is zero at first.
    mapping(address token => uint256 amount) public dailyLimit;

    /// @dev The sum of all outflows so far, by time.
    mapping(address token => Checkpoints.Trace208) private _outflows;

    event DailyLimitSet(address indexed token, uint256 amount);

    error DailyLimitExceeded(address token, uint256 amount, uint256 remaining);

    /// @notice Sets the daily limit of a token, or of the native token for address zero. Past outflows still count.
    function setDailyLimit(address token, uint256 amount) external onlyOwner {
        dailyLimit[token] = amount;
        emit DailyLimitSet(token, amount);
    }

    /// @notice How much of a token a turn may take out now.
    function remainingOutflow(address token) public view returns (uint256) {
        uint48 dayAgo = SafeCast.toUint48(_excess(block.timestamp, 1 days));
        return _excess(dailyLimit[token], _outflows[token].latest() - _outflows[token].upperLookup(dayAgo));
    }

    function _onOutflow(address token, uint256 amount) internal virtual override {
        uint256 remaining = remainingOutflow(token);
        if (amount > remaining) revert DailyLimitExceeded(token, amount, remaining);
        uint208 total = _outflows[token].latest() + SafeCast.toUint208(amount);
        _outflows[token].push(SafeCast.toUint48(block.timestamp), total);
    }

    /// @dev The bid need not be earned: what it takes from the inventory counts against the limit.
    function _payment(uint256, uint256 bidAmount) internal view virtual override returns (uint256) {
        return bidAmount;
    }
}
