// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ObjectiveSolverBase} from "../objective/ObjectiveSolverBase.sol";
import {Plan} from "../objective/ObjectiveTypes.sol";

/// @notice A solver for tests of an objective module or a target. It follows any plan, whatever that costs it.
contract MockObjectiveSolver is ObjectiveSolverBase {
    error OnlySelf();

    constructor(address weth, address atlas, address module) ObjectiveSolverBase(weth, atlas, msg.sender, module) {}

    /// @notice Takes funding.
    receive() external payable {}

    /// @notice A step: makes a call from this contract. With no data, it only sends `value`.
    function act(address payable to, uint256 value, bytes calldata data) external {
        if (msg.sender != address(this)) revert OnlySelf();
        if (data.length == 0) Address.sendValue(to, value);
        else Address.functionCallWithValue(to, data, value);
    }

    /// @notice `solverOp.data` is a call to this function, and the module takes the plan from there.
    function solve(Plan calldata) external payable {}
}
