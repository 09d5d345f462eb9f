// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Makes calls that may fail and logs their answers, which Atlas would otherwise discard.
/// @dev Holds no state, so it also serves as the target of a delegated user call.
contract Trier {
    event Tried(bool ok, bytes answer);

    receive() external payable {}

    function tryCalls(address target, bytes[] calldata calls, uint256 gasEach) external {
        for (uint256 i; i < calls.length; ++i) {
            (bool ok, bytes memory answer) = target.call{gas: gasEach}(calls[i]);
            emit Tried(ok, answer);
        }
    }

    function tryDelegating(address target, bytes[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            (bool ok, bytes memory answer) = target.delegatecall(calls[i]);
            emit Tried(ok, answer);
        }
    }
}
