// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppConfig} from "../types/ConfigTypes.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Takes a module's place in an `eth_call`, so that a solver gets its turn without the user's hidden call.
/// @dev The caller overrides the code and the first two slots. It is never deployed.
contract ModuleOverride {
    /// @notice The module's flags.
    uint256 public CALL_CONFIG; // solhint-disable-line var-name-mixedcase

    address private _bidToken;

    /// @notice Every hook and the user's call do nothing, and return empty bytes.
    fallback(bytes calldata) external payable returns (bytes memory) {
        return abi.encode("");
    }

    receive() external payable {}

    /// @notice The terms that the operation names.
    function getDAppConfig(UserOperation calldata userOp) external view returns (DAppConfig memory config) {
        config.to = address(this);
        config.callConfig = userOp.callConfig;
        config.bidToken = _bidToken;
        config.solverGasLimit = userOp.solverGasLimit;
        config.dappGasLimit = userOp.dappGasLimit;
        config.bundlerSurchargeRate = userOp.bundlerSurchargeRate;
    }
}
