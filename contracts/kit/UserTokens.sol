// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Funds} from "./Funds.sol";
import {IKitAtlas} from "./KitInterfaces.sol";

/// @notice Pulls a user's tokens into the environment, on the approval that the user gave Atlas.
library UserTokens {
    /// @dev Tokens that keep balances as shares, such as stETH, can lose this much to rounding in one transfer.
    uint256 private constant ROUNDING = 2;

    error TokenTakesFee(address token);

    /// @notice Refuses a token that takes a fee, which the user would pay again on whatever is refunded.
    function pull(address atlas, address module, address user, address token, uint256 amount) internal {
        uint256 before = Funds.held(token);
        IKitAtlas(atlas).transferUserERC20(token, address(this), amount, user, module);
        if (Funds.held(token) - before + ROUNDING < amount) revert TokenTakesFee(token);
    }
}
