// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SolverBase} from "../../../contracts/solver/SolverBase.sol";

/// @notice A solver as a user writes one: owned by its deployer, with an argument of its own.
contract OwnSolver is SolverBase {
    uint256 private immutable ANSWER;

    error WrongAnswer();

    constructor(address weth, address atlas, uint256 answer) SolverBase(weth, atlas, msg.sender) {
        ANSWER = answer;
    }

    receive() external payable {}

    function solve(uint256 answer) external payable {
        if (answer != ANSWER) revert WrongAnswer();
    }
}
