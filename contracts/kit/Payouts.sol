// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Claims} from "./Claims.sol";
import {Funds} from "./Funds.sol";

/// @notice Empties the environment to its user without letting that payment fail the metacall. What a user cannot
/// receive, for want of a `receive` function or because a token blocks them, waits in the module for `claim`.
abstract contract Payouts is Claims {
    /// @notice Records funds that a hook has moved here for a user.
    function holdFor(address user, address token, uint256 amount) external payable onlyOwnHook {
        _credit(token, user, amount);
    }

    /// @notice For preOps and allocateValue: gives the user all that the environment holds of `token`, and its native
    /// balance, which Atlas would otherwise take.
    function _returnFunds(address user, address token) internal {
        if (token != address(0)) _returnToken(user, token);
        uint256 amount = address(this).balance;
        if (Funds.trySend(address(0), user, amount)) return;
        Payouts(_moduleAddress).holdFor{value: amount}(user, address(0), amount);
    }

    /// @dev A token that refuses the module too stays in the environment, for the user's `withdrawERC20`.
    function _returnToken(address user, address token) private {
        uint256 amount = Funds.held(token);
        if (Funds.trySend(token, user, amount)) return;
        uint256 before = Funds.balance(token, _moduleAddress);
        if (!Funds.trySend(token, _moduleAddress, amount)) return;
        Payouts(_moduleAddress).holdFor(user, token, Funds.balance(token, _moduleAddress) - before);
    }
}
