// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

interface IAnswer {
    function latestAnswer() external view returns (int256);
}

/// @dev The formulas of live adapters in one: a feed, times a second feed, over a third, times a rate, up to a cap.
/// Each feed is kept in another way: as a private immutable, behind a getter, and where only a trial finds it.
contract PriceAdapter {
    IAnswer private immutable BASE;
    IAnswer public multiplier;
    IAnswer private _divisor;
    int256 private _rate = 1e18;
    int256 private _cap = type(int256).max;

    constructor(IAnswer base, IAnswer multiplier_, IAnswer divisor) {
        (BASE, multiplier, _divisor) = (base, multiplier_, divisor);
    }

    function set(int256 rate, int256 cap) external {
        (_rate, _cap) = (rate, cap);
    }

    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        return (1, latestAnswer(), block.timestamp, block.timestamp, 1);
    }

    function decimals() external pure returns (uint8) {
        return 8;
    }

    function latestAnswer() public view returns (int256 answer) {
        answer = (BASE.latestAnswer() * _read(multiplier) * _rate) / (_read(_divisor) * 1e18);
        if (answer > _cap) answer = _cap;
    }

    function _read(IAnswer feed) private view returns (int256) {
        return address(feed) == address(0) ? int256(1e8) : feed.latestAnswer();
    }
}
