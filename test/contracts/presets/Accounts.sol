// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @notice A smart account with no `receive`. It takes its key's signatures, and makes any calls in one transaction.
contract TokenOnlyAccount {
    address private immutable KEY = msg.sender;

    function execute(address[] calldata targets, bytes[] calldata calls) external {
        for (uint256 i; i < targets.length; ++i) Address.functionCall(targets[i], calls[i]);
    }

    function isValidSignature(bytes32 digest, bytes calldata signature) external view returns (bytes4 answer) {
        if (ECDSA.recover(digest, signature) == KEY) answer = this.isValidSignature.selector;
    }
}
