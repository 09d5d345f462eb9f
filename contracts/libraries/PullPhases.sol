// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ExecutionPhase} from "../types/LockTypes.sol";

/// @notice When an environment may draw on approvals. Never in a solver's call, where foreign code is in charge.
library PullPhases {
    /// @notice Whether the user's tokens can be pulled in this phase.
    function allowsUser(ExecutionPhase phase) internal pure returns (bool) {
        return phase == ExecutionPhase.UserOperation || _isEarlyHook(phase);
    }

    /// @notice Whether the module's tokens can be pulled in this phase.
    function allowsModule(ExecutionPhase phase) internal pure returns (bool) {
        return phase == ExecutionPhase.AllocateValue || _isEarlyHook(phase);
    }

    function _isEarlyHook(ExecutionPhase phase) private pure returns (bool) {
        return
            phase == ExecutionPhase.PreOps || phase == ExecutionPhase.PreSolver || phase == ExecutionPhase.PostSolver;
    }
}
