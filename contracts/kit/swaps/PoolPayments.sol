// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {PoolSwap, RouteErrors} from "./PoolSwap.sol";

/// @notice The wrapped native token, as a route uses it.
interface IRouteWrapper {
    function deposit() external payable;

    function withdraw(uint256 amount) external;
}

/// @notice The ways in which a swap's input reaches a pool.
library PoolPayments {
    function send(address token, address to, uint256 amount) internal {
        SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    /// @notice Lets `spender` take `amount`. Follow the swap with `revoke`.
    function allow(address token, address spender, uint256 amount) internal {
        SafeERC20.forceApprove(IERC20(token), spender, amount);
    }

    function revoke(address token, address spender) internal {
        if (IERC20(token).allowance(address(this), spender) != 0) allow(token, spender, 0);
    }

    /// @dev It checks what arrives, or a route could name a false wrapper and spend the contract's own native coin.
    function unwrap(address token, uint256 amount) internal {
        uint256 held = address(this).balance;
        IRouteWrapper(token).withdraw(amount);
        if (address(this).balance < held + amount) revert RouteErrors.RouteTokenNotWrapped(token);
    }

    /// @notice Wraps what the native balance has grown by since it was `held`.
    function wrapGain(address token, uint256 held) internal {
        IRouteWrapper(token).deposit{value: address(this).balance - held}();
    }

    /// @notice The input that an exact output was quoted at. It reverts if there is none, or it is above the limit.
    function checkedInput(PoolSwap memory swap, uint256 quoted) internal pure returns (uint256) {
        if (quoted == 0) revert RouteErrors.RouteOutputUnavailable(swap.pool, swap.amountOut);
        if (quoted > swap.amountIn) revert RouteErrors.RouteInputTooHigh(quoted, swap.amountIn);
        return quoted;
    }
}
