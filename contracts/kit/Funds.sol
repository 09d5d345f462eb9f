// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice Balances and transfers of an ERC-20, or of the native token for address zero.
library Funds {
    /// @dev Enough for a smart account's `receive`, and so little that a recipient cannot use up the caller's gas.
    uint256 private constant RECEIVE_GAS = 100_000;

    /// @notice Sends an amount, or reverts. Sends nothing for zero, which some tokens refuse.
    function send(address token, address to, uint256 amount) internal {
        if (amount == 0) return;
        if (token == address(0)) Address.sendValue(payable(to), amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    /// @notice Sends an amount, or reverts, and returns how much arrived: a token may take a fee, or round down.
    /// @dev The native token counts in full, since the recipient may pass it on at once.
    function sendMeasured(address token, address to, uint256 amount) internal returns (uint256 arrived) {
        uint256 before = token == address(0) ? 0 : balance(token, to);
        send(token, to, amount);
        return token == address(0) ? amount : balance(token, to) - before;
    }

    /// @notice Sends an amount, and returns false if the recipient or the token refuses.
    /// @dev Assumes that a token has code.
    function trySend(address token, address to, uint256 amount) internal returns (bool sent) {
        if (amount == 0) return true;
        bytes memory answer;
        if (token == address(0)) (sent, ) = to.call{value: amount, gas: RECEIVE_GAS}("");
        else (sent, answer) = token.call(abi.encodeCall(IERC20.transfer, (to, amount)));
        return sent && (answer.length == 0 || uint256(bytes32(answer)) == 1);
    }

    /// @notice An account's balance.
    function balance(address token, address account) internal view returns (uint256) {
        return token == address(0) ? account.balance : IERC20(token).balanceOf(account);
    }

    /// @notice The caller's own balance. In a hook, that is the environment's.
    function held(address token) internal view returns (uint256) {
        return balance(token, address(this));
    }
}
