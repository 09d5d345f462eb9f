// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";

/// @notice Token movements behind the solver bases' modifiers.
/// @dev In a library, they take neither a name nor a stack slot from the solver that uses them.
library SolverDuties {
    /// @notice Returns what is open of the loan that came with this call, and approves the whole gas liability.
    function reconcile(address atlas) internal {
        (uint256 gasLiability, uint256 openLoan) = IAtlas(atlas).shortfall();
        IAtlas(atlas).reconcile{value: openLoan < msg.value ? openLoan : msg.value}(gasLiability);
    }

    /// @notice Sends a token, or the native token for address zero.
    function pay(address token, address to, uint256 amount) internal {
        if (token == address(0)) Address.sendValue(payable(to), amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    /// @notice Takes a token on an approval.
    function pull(address token, address from, uint256 amount) internal {
        SafeERC20.safeTransferFrom(IERC20(token), from, address(this), amount);
    }
}
