// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice Takes a contract's place in a replay, runs a copy of its code, and logs each of its reverts.
/// @dev The log's topic starts with the function's selector, and its data is the start of the answer.
contract RevertLogger {
    /// @dev In a static call the logging fails, and burns what gas it was given.
    uint256 private constant LOG_GAS = 10_000;
    uint256 private constant MAX_LOGGED_BYTES = 388;

    address private immutable SELF = address(this);
    address private immutable COPY;
    bool private immutable LOGS_RETURNS;

    constructor(address copy, bool logsReturns) {
        (COPY, LOGS_RETURNS) = (copy, logsReturns);
    }

    /// @dev It has no function of its own, which could hide one of the target's. At its own address, it writes the log.
    fallback() external payable {
        (address self, address copy, bool logsReturns) = (SELF, COPY, LOGS_RETURNS);
        // Only assembly passes an answer on unchanged.
        assembly {
            calldatacopy(0, 0, calldatasize())
            if eq(address(), self) {
                log1(32, sub(calldatasize(), 32), mload(0))
                stop()
            }
            let ok := delegatecall(gas(), copy, 0, calldatasize(), 0, 0)
            let size := returndatasize()
            returndatacopy(32, 0, size)
            if or(iszero(ok), logsReturns) {
                let logged := size
                if gt(logged, MAX_LOGGED_BYTES) {
                    logged := MAX_LOGGED_BYTES
                }
                mstore(0, calldataload(0))
                pop(call(LOG_GAS, self, 0, 0, add(logged, 32), 0, 0))
            }
            if ok {
                return(32, size)
            }
            revert(32, size)
        }
    }
}
