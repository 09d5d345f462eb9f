// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Funds} from "./Funds.sol";
import {ModuleGuards} from "./ModuleGuards.sol";

/// @notice A ledger of what the module holds for others. Governance can only take what the module holds beyond it.
/// @dev Its functions use storage, so a hook cannot call them directly. A token whose balances shrink by themselves
/// can leave the last claims short.
abstract contract Claims is ModuleGuards {
    /// @notice What an account can take with `claim`. The zero address stands for the native token.
    mapping(address token => mapping(address account => uint256)) public claimable;

    /// @notice The sum of all claims on a token.
    mapping(address token => uint256) public totalClaimable;

    event Credited(address indexed token, address indexed account, uint256 amount);
    event Claimed(address indexed token, address indexed account, address to, uint256 amount);

    error InvalidRecipient();
    error AboveSurplus(uint256 surplus);

    /// @notice Sends all that the caller is owed of `token` to `to`.
    function claim(address token, address to) external {
        _payClaim(token, msg.sender, to);
    }

    /// @notice Records a claim on funds that have arrived.
    function _credit(address token, address account, uint256 amount) internal {
        claimable[token][account] += amount;
        totalClaimable[token] += amount;
        emit Credited(token, account, amount);
    }

    /// @notice Sends all that `account` is owed to `to`. The caller decides who may ask for that.
    function _payClaim(address token, address account, address to) internal {
        _requireRecipient(to);
        uint256 amount = claimable[token][account];
        claimable[token][account] = 0;
        totalClaimable[token] -= amount;
        emit Claimed(token, account, to, amount);
        Funds.send(token, to, amount);
    }

    /// @notice Sends funds that nobody has a claim on.
    function _paySurplus(address token, address to, uint256 amount) internal {
        _requireRecipient(to);
        if (amount > _surplus(token)) revert AboveSurplus(_surplus(token));
        Funds.send(token, to, amount);
    }

    /// @notice What the module holds beyond all claims.
    function _surplus(address token) internal view returns (uint256) {
        uint256 held = Funds.held(token);
        return held > totalClaimable[token] ? held - totalClaimable[token] : 0;
    }

    /// @notice Refuses the two addresses at which a payment would be lost.
    function _requireRecipient(address to) internal view {
        if (to == address(0) || to == _moduleAddress) revert InvalidRecipient();
    }
}
