// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";

/// @notice Wrapped ether for tests.
contract TestWETH is ERC20("Wrapped Ether", "WETH") {
    event Deposit(address indexed account, uint256 amount);
    event Withdrawal(address indexed account, uint256 amount);

    /// @notice Wraps the value sent.
    receive() external payable {
        deposit();
    }

    /// @notice Unwraps the caller's tokens.
    /// @dev Pays with 2,300 gas as the deployed WETH does, so a costly `receive` fails here and not only in production.
    function withdraw(uint256 amount) external {
        _burn(msg.sender, amount);
        emit Withdrawal(msg.sender, amount);
        payable(msg.sender).transfer(amount);
    }

    /// @notice Wraps the value sent.
    function deposit() public payable {
        _mint(msg.sender, msg.value);
        emit Deposit(msg.sender, msg.value);
    }
}
