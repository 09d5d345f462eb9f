// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IRouteExecutor} from "../interfaces/IRouteExecutor.sol";
import {Funds} from "../kit/Funds.sol";
import {AllSwaps} from "../kit/swaps/AllSwaps.sol";

/// @notice Runs routes over every kind of pool, for contracts that have no room for the mixins.
/// @dev It has no owner, and whatever is left in it is anyone's. So send the input and call it in one transaction.
contract RouteExecutor is IRouteExecutor, AllSwaps {
    bool private _isRunning;

    error RouteInProgress();

    /// @dev A hook or a token that is called during a route could otherwise take what the route holds.
    modifier oneAtATime() {
        if (_isRunning) revert RouteInProgress();
        _isRunning = true;
        _;
        _isRunning = false;
    }

    /// @notice Takes the native coin from its wrapper and from pools.
    receive() external payable {}

    /// @inheritdoc IRouteExecutor
    function sell(
        bytes calldata route,
        address tokenIn,
        uint256 amountIn,
        address tokenOut,
        uint256 minOut
    ) external oneAtATime returns (uint256 amountOut) {
        amountOut = _sellAlong(route, tokenIn, amountIn, tokenOut, minOut);
        _sendAll(tokenOut);
    }

    /// @inheritdoc IRouteExecutor
    function buy(
        bytes calldata route,
        address tokenIn,
        uint256 maxIn,
        address tokenOut,
        uint256 amountOut
    ) external oneAtATime returns (uint256 amountIn) {
        amountIn = _buyAlong(route, tokenIn, maxIn, tokenOut, amountOut);
        _sendAll(tokenOut);
        _sendAll(tokenIn);
    }

    /// @inheritdoc IRouteExecutor
    function quote(bytes calldata route, address tokenIn, uint256 amountIn) external returns (uint256 amountOut) {
        return _quoteAlong(route, tokenIn, amountIn);
    }

    /// @inheritdoc IRouteExecutor
    function sizeRoundTrip(
        bytes calldata route,
        address token,
        uint256 maxIn,
        uint256 maxQuotes
    ) external returns (uint256 amountIn, uint256 profit) {
        return _sizeRoundTrip(route, token, maxIn, maxQuotes);
    }

    function _sendAll(address token) private {
        Funds.send(token, msg.sender, Funds.held(token));
    }
}
