// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// Stands in for another release of a contract: it passes calls on to another, but for those given a canned answer.
contract CannedContract {
    struct Answer {
        bool set;
        bool reverts;
        bytes data;
    }

    address private immutable _ORIGINAL;
    mapping(bytes4 selector => Answer) private _answers;

    constructor(address original) {
        _ORIGINAL = original;
    }

    // solhint-disable-next-line payable-fallback, no-complex-fallback
    fallback(bytes calldata input) external returns (bytes memory) {
        Answer memory answer = _answers[msg.sig];
        (bool ok, bytes memory data) = answer.set ? (!answer.reverts, answer.data) : _ORIGINAL.staticcall(input);
        if (ok) return data;
        // Solidity cannot revert with raw bytes.
        assembly ("memory-safe") {
            revert(add(data, 32), mload(data))
        }
    }

    function can(bytes4 selector, bool reverts, bytes calldata data) external {
        _answers[selector] = Answer(true, reverts, data);
    }
}
