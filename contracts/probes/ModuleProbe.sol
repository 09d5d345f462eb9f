// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IDAppControl} from "../interfaces/IDAppControl.sol";

/// @notice Takes the place of an Atlas that is yet to be deployed, as far as a module's constructor needs one.
contract AtlasStandIn {
    /// @notice The one thing that `DAppControl` asks for.
    address public immutable VERIFICATION = address(this);
}

/// @notice Finds out a module's flags, its Atlas and its governance before any gas is spent on it.
/// @dev Never deployed: its creation code runs in an `eth_call`. It creates a stand-in for Atlas and then the module,
/// and passes on the module's revert.
contract ModuleProbe {
    constructor(bytes memory creation) {
        new AtlasStandIn();
        IDAppControl module;
        // Solidity can create only the contracts that it compiles.
        assembly ("memory-safe") {
            module := create(0, add(creation, 32), mload(creation))
            if iszero(module) {
                let reason := mload(64)
                returndatacopy(reason, 0, returndatasize())
                revert(reason, returndatasize())
            }
        }
        bytes memory answer = abi.encode(module.CALL_CONFIG(), module.ATLAS(), module.getDAppSignatory());
        // A constructor has no other way to return data.
        assembly ("memory-safe") {
            return(add(answer, 32), mload(answer))
        }
    }
}
