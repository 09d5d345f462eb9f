// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// A whole-file import of this file brings `ExecutionPhase` along.
// solhint-disable-next-line no-unused-import
import {ExecutionPhase} from "../types/LockTypes.sol";

/// @notice Lets existing modules compile: several import this library and call nothing in it.
/// @dev It has no members, because FastLane's serves Atlas's internals. To ask whether tokens can be pulled in a phase,
/// a module has `_availableFundsERC20`.
// solhint-disable-next-line no-empty-blocks
library SafetyBits {}
