// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice A stand-in for an oracle node's forwarder, which is the account that an aggregator knows the node by.
contract TestForwarder {
    /// @notice Who may call `forward`.
    mapping(address account => bool) public isAuthorizedSender;

    address[] private _senders;

    error UnauthorizedSender(address caller);

    constructor(address[] memory senders) {
        _senders = senders;
        for (uint256 i; i < senders.length; ++i) isAuthorizedSender[senders[i]] = true;
    }

    /// @notice Makes a call, and reverts as it does.
    function forward(address to, bytes calldata data) external {
        if (!isAuthorizedSender[msg.sender]) revert UnauthorizedSender(msg.sender);
        Address.functionCall(to, data);
    }

    /// @notice Everyone who may call `forward`.
    function getAuthorizedSenders() external view returns (address[] memory) {
        return _senders;
    }
}
