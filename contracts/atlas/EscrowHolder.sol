// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IAtlas} from "../interfaces/IAtlas.sol";
import {Escrow} from "./steps/SolverChecks.sol";

/// @notice The storage that the parts of Atlas share.
abstract contract EscrowHolder is IAtlas {
    Escrow internal _escrow;
}
