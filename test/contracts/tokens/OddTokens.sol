// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {TestToken} from "../../../contracts/testing/TestToken.sol";

/// @notice Behaves as USDT does: it returns no boolean, and changes an allowance only from or to zero.
contract SilentToken is TestToken("Silent", "SLNT", 6) {
    // A Solidity function cannot leave out the value that it declares.
    modifier returnsNothing() {
        _;
        assembly {
            return(0, 0)
        }
    }

    function transfer(address to, uint256 amount) public override returnsNothing returns (bool ok) {
        ok = super.transfer(to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) public override returnsNothing returns (bool ok) {
        ok = super.transferFrom(from, to, amount);
    }

    function approve(address spender, uint256 amount) public override returnsNothing returns (bool ok) {
        require(amount == 0 || allowance(msg.sender, spender) == 0, "reset the allowance first");
        ok = super.approve(spender, amount);
    }
}

/// @notice Burns 1% of every transfer.
contract FeeToken is TestToken("Fee", "FEE", 18) {
    function _update(address from, address to, uint256 amount) internal override {
        uint256 fee = from == address(0) ? 0 : amount / 100;
        if (fee > 0) super._update(from, address(0), fee);
        super._update(from, to, amount - fee);
    }
}
