// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {TestToken} from "../../../contracts/testing/TestToken.sol";

/// @notice Refuses an approval of zero, as a few deployed tokens do.
contract NoZeroToken is TestToken("No zero", "NZ", 6) {
    function approve(address spender, uint256 amount) public override returns (bool) {
        require(amount > 0, "zero");
        return super.approve(spender, amount);
    }
}

/// @notice Is cheap to move in a simulation that lends the sender code, and dear in a transaction.
contract TwoFacedToken is TestToken("Two-faced", "TWO", 6) {
    uint256[] private _ballast;

    function transferFrom(address from, address to, uint256 amount) public override returns (bool) {
        if (from.code.length == 0) for (uint256 i; i < 50; ++i) _ballast.push(1);
        return super.transferFrom(from, to, amount);
    }
}

/// @notice Answers as an OP-stack chain's gas price oracle does, with a flat price for each byte.
contract DataFeeOracle {
    function getL1Fee(bytes calldata transaction) external pure returns (uint256) {
        return transaction.length * 0.001 ether;
    }
}
