// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

/// @notice Reads many balances in one call, for the drill.
contract BalanceReader {
    uint256 private constant READ_GAS = 200_000;

    /// @notice Each account's balance of the first token, then of the second, and so on. Zero is the native token.
    /// @dev Any contract may log a transfer, so one that does not answer `balanceOf` counts as holding nothing.
    function read(address[] calldata tokens, address[] calldata accounts) external view returns (uint256[] memory all) {
        all = new uint256[](tokens.length * accounts.length);
        for (uint256 i; i < all.length; ++i) {
            all[i] = _balance(tokens[i / accounts.length], accounts[i % accounts.length]);
        }
    }

    function _balance(address token, address account) private view returns (uint256) {
        if (token == address(0)) return account.balance;
        (bool ok, bytes memory answer) = token.staticcall{gas: READ_GAS}(abi.encodeCall(IERC20.balanceOf, (account)));
        return ok && answer.length >= 32 ? abi.decode(answer, (uint256)) : 0;
    }
}
