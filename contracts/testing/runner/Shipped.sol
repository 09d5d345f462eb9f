// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {refuse, VM} from "./RunnerVm.sol";

// Prettier puts single quotes around text that has double ones.
// solhint-disable quotes

/// @notice The files that the build writes for `AtlasTest`.
library Shipped {
    /// @notice Where one of the files is.
    function path(string memory file) internal view returns (string memory) {
        return string.concat(VM.envOr("ATLAS_BYTECODE", "node_modules/hardhat-atlas/dist/bytecode"), "/", file);
    }

    /// @notice A contract's creation code, with its encoded arguments.
    function code(string memory name, bytes memory arguments) internal view returns (bytes memory) {
        return bytes.concat(VM.readFileBinary(path(string.concat(name, ".bin"))), arguments);
    }

    /// @notice Deploys a contract by its name.
    function deploy(string memory name, bytes memory arguments) internal returns (address) {
        return create(code(name, arguments));
    }

    /// @notice Runs creation code.
    function create(bytes memory creationCode) internal returns (address created) {
        // Solidity can only create contracts whose source it compiles.
        assembly ("memory-safe") {
            created := create(0, add(creationCode, 32), mload(creationCode))
        }
        if (created == address(0)) {
            refuse(
                'AtlasTest could not deploy a contract. It needs evm_version = "cancun" or later, and 30,000,000 gas.'
            );
        }
    }
}
