// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {BiddingKeys} from "./BiddingKeys.sol";
import {Funds} from "./Funds.sol";
import {TurnBalances} from "./TurnBalances.sol";

/// @notice What a bot may do with a solver's profit while the owner's key stays offline: draw a little of it for a
/// bond, and send the rest to the owner.
/// @dev A stolen bidding key gains at most `dailyTopUp` a day, which is zero until the owner sets it.
abstract contract SolverUpkeep is BiddingKeys, TurnBalances {
    /// @notice The most, in wei, that all bidding keys together may draw in a day of UTC.
    uint112 public dailyTopUp;
    uint112 private _drawn;
    uint32 private _drawnOn;

    event DailyTopUpSet(uint256 amount);
    event TopUpDrawn(address indexed key, uint256 amount);
    event Swept(address indexed token, address indexed to, uint256 amount);

    error OnlyBidder();
    error TopUpTooLarge(uint256 amount, uint256 left);

    modifier onlyBidder() {
        if (!isBidder(msg.sender)) revert OnlyBidder();
        _;
    }

    /// @notice Sets `dailyTopUp`. What has been drawn today still counts.
    function setDailyTopUp(uint112 amount) external onlyOwner {
        dailyTopUp = amount;
        emit DailyTopUpSet(amount);
    }

    /// @notice Pays the native token to the calling key, which then bonds it: Atlas bonds only for its caller.
    /// @dev It unwraps WETH if need be.
    function drawTopUp(uint112 amount) external onlyBidder {
        uint112 left = topUpLeft();
        if (amount > left) revert TopUpTooLarge(amount, left);
        (_drawn, _drawnOn) = (_drawnToday() + amount, _today());
        emit TopUpDrawn(msg.sender, amount);
        _unwrap(_excess(amount, address(this).balance));
        Funds.send(address(0), msg.sender, amount);
    }

    /// @notice Sends a token, or the native token for address zero, to the owner and nobody else.
    function sweep(address token, uint256 amount) external onlyBidder {
        emit Swept(token, owner(), amount);
        Funds.send(token, owner(), amount);
    }

    /// @notice What may still be drawn today, in wei.
    function topUpLeft() public view returns (uint112) {
        return uint112(_excess(dailyTopUp, _drawnToday()));
    }

    function _drawnToday() private view returns (uint112) {
        return _drawnOn == _today() ? _drawn : 0;
    }

    function _today() private view returns (uint32) {
        // solhint-disable-next-line not-rely-on-time
        return uint32(block.timestamp / 1 days);
    }
}
