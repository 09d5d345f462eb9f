// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// A released import path. The code is in ../probes.
// solhint-disable-next-line no-unused-import
import {AtlasStandIn, ModuleProbe} from "../probes/ModuleProbe.sol";
