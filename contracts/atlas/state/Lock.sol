// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {ExecutionPhase} from "../../types/LockTypes.sol";

/// @notice Which metacall is running, and how far it has got.
library Lock {
    using TransientSlot for *;

    bytes32 private constant ENVIRONMENT = keccak256("Lock.environment");
    bytes32 private constant CALL_CONFIG = keccak256("Lock.callConfig");
    bytes32 private constant PHASE = keccak256("Lock.phase");

    /// @notice Takes the lock, or reverts if a metacall holds it.
    function acquire(address environment_, uint32 callConfig_) internal {
        if (!isFree()) revert AtlasErrors.AlreadyInitialized();
        _write(environment_, callConfig_, ExecutionPhase.PreOps);
    }

    /// @notice Frees the lock for the transaction's next metacall.
    function release() internal {
        _write(address(0), 0, ExecutionPhase.Uninitialized);
    }

    /// @notice Moves the metacall to a phase.
    function enter(ExecutionPhase next) internal {
        PHASE.asUint256().tstore(uint256(next));
    }

    /// @notice The active environment, or zero.
    function environment() internal view returns (address) {
        return ENVIRONMENT.asAddress().tload();
    }

    /// @notice The running module's flags.
    function callConfig() internal view returns (uint32) {
        return uint32(CALL_CONFIG.asUint256().tload());
    }

    /// @notice The current phase.
    function phase() internal view returns (ExecutionPhase) {
        return ExecutionPhase(PHASE.asUint256().tload());
    }

    /// @notice Whether no metacall is running.
    function isFree() internal view returns (bool) {
        return environment() == address(0);
    }

    /// @notice Reverts during a metacall.
    function requireFree() internal view {
        if (!isFree()) revert AtlasErrors.InvalidLockState();
    }

    function _write(address environment_, uint32 callConfig_, ExecutionPhase phase_) private {
        ENVIRONMENT.asAddress().tstore(environment_);
        CALL_CONFIG.asUint256().tstore(callConfig_);
        enter(phase_);
    }
}
