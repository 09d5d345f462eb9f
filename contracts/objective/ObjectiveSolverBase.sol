// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {SolverBase} from "../solver/SolverBase.sol";
import {IObjectiveModule, IObjectiveSolver} from "./IObjective.sol";

/// @notice The base of a solver for one objective module.
/// @dev Each step's data is a call that this contract makes on itself, as `solverOp.data` is after the last step. So
/// guard each of those functions against other callers: the user's calls run between the steps.
abstract contract ObjectiveSolverBase is SolverBase, IObjectiveSolver {
    /// @notice The board of the module that this solver works for.
    address public immutable BOARD;

    error NotTheBoard();
    error PlanNotFromOwner();

    /// @param module Trusted to say who signed a plan, so it can make this contract do whatever a step can.
    constructor(address weth, address atlas, address owner, address module) SolverBase(weth, atlas, owner) {
        BOARD = IObjectiveModule(module).BOARD();
    }

    /// @inheritdoc IObjectiveSolver
    function objectiveStep(address solverOpFrom, bytes calldata data) external {
        if (msg.sender != BOARD) revert NotTheBoard();
        if (solverOpFrom != _owner) revert PlanNotFromOwner();
        Address.functionCall(address(this), data);
    }
}
