// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice Stands at a solver's address during a drill. It runs the solver's code, and logs each call that it gets.
/// @dev The copy at the address of deployment does the logging, so that a static call to the solver still works.
contract CallRecorder {
    address private immutable ORIGINAL;
    address private immutable LOGGER = address(this);

    event Called(address caller, bytes data);

    /// @param original Where the solver's code has been put.
    constructor(address original) {
        ORIGINAL = original;
    }

    /// @dev WETH pays out with 2,300 gas, which is too little to reach the solver's code.
    receive() external payable {}

    fallback(bytes calldata data) external payable returns (bytes memory) {
        if (address(this) == LOGGER) {
            emit Called(address(bytes20(data[:20])), data[20:]);
            return "";
        }
        (bool ok, bytes memory answer) = LOGGER.call{gas: 10_000 + 12 * data.length}(
            abi.encodePacked(msg.sender, data)
        );
        (ok, answer) = ORIGINAL.delegatecall(data);
        return Address.verifyCallResult(ok, answer);
    }
}
