// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Plan} from "hardhat-atlas/contracts/standalone/objective/ObjectiveTypes.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";
import {PlanSolver} from "hardhat-atlas/contracts/kit/PlanSolver.sol";

/// @title SchedulingSolver
/// @notice Solves the objectives of one module, from tokens of its own. Its steps are calls that a bidder plans.
/// @dev A plan starts with `limitLoss` for each token that it puts at risk, and `requireGain` for what it is paid in.
/// No token can leave, not even as a bid, until the owner has called `setDailyLimit` for it.
contract SchedulingSolver is PlanSolver {
    /// @param owner_ Withdraws, sets the limits and chooses the keys that sign bids. Its own key can stay offline.
    constructor(
        address weth,
        address atlas,
        address module,
        address owner_
    ) GuardedSolver(weth, atlas, owner_) PlanSolver(module) {}

    /// @notice A step: a payment (with no data), a token's `transfer` or `approve`, or a call that the owner allows.
    function act(address payable to, uint256 value, bytes calldata data) external onlySelf {
        // Your logic goes here, and in further steps like this one. Give each of them `onlySelf`, and move tokens only
        // with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        _callForPlan(to, value, data);
    }

    /// @notice `solverOp.data` is a call to this function, through `withLimits`. The module takes the plan from there.
    /// @dev It runs once the plan is done and the tip is here, so nothing is left to do.
    function solve(Plan calldata) external payable onlySelf {}
}
