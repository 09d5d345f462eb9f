// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver} from "../../../contracts/kit/GuardedSolver.sol";
import {SolverUpkeep} from "../../../contracts/kit/SolverUpkeep.sol";

contract UpkeptSolver is GuardedSolver, SolverUpkeep {
    constructor(address weth, address atlas, address initialOwner) GuardedSolver(weth, atlas, initialOwner) {}
}
