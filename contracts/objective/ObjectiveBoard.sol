// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

// Imported by the package's name, since Hardhat 2 refuses one file under two spellings and the kit uses that one.
// solhint-disable-next-line no-global-import
import "hardhat-atlas/contracts/standalone/objective/ObjectiveBoard.sol";

// A whole-file import of this file brings these names along.
/* solhint-disable no-unused-import */
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IExecutionEnvironment} from "../interfaces/IExecutionEnvironment.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
