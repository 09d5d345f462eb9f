// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// A released import path, with every name that it had.
// solhint-disable-next-line no-global-import
import "../probes/HookMeter.sol";
