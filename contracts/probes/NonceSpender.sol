// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {CallConfigIndex, DAppConfig} from "../types/ConfigTypes.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The module through which the SDK cancels a user operation.
/// @dev A user's nonces are shared by all modules, and Atlas spends one when it rejects a late operation of a module
/// without `reuseUserOp`. This contract has no hooks, no state and no owner, so all users can share one copy.
contract NonceSpender {
    /// @notice No flag but `userNoncesSequential`, which follows the operation, so that either kind of nonce can be spent.
    function getDAppConfig(UserOperation calldata userOp) external view returns (DAppConfig memory config) {
        config.to = address(this);
        config.callConfig = userOp.callConfig & (uint32(1) << uint8(CallConfigIndex.UserNoncesSequential));
    }
}
