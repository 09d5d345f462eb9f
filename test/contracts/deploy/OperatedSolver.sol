// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {SolverBase} from "../../../contracts/solver/SolverBase.sol";

/// @notice A solver whose `owner()` is not the account that signs its operations.
contract OperatedSolver is SolverBase, Ownable {
    constructor(address weth, address atlas, address operator) SolverBase(weth, atlas, operator) Ownable(msg.sender) {}
}
