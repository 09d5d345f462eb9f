// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {SolverBase} from "../../../contracts/solver/SolverBase.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice Four empty hooks, so that all its size and gas are the base's.
contract EmptyModule is DAppControl {
    constructor(address atlas) DAppControl(atlas, msg.sender, _flags()) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preOpsCall(UserOperation calldata) internal override returns (bytes memory) {}

    function _preSolverCall(SolverOperation calldata, bytes calldata) internal override {}

    function _postSolverCall(SolverOperation calldata, bytes calldata) internal override {}

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {}

    function _flags() private pure returns (CallConfig memory config) {
        config.requirePreOps = true;
        config.requirePreSolver = true;
        config.requirePostSolver = true;
    }
}

/// @notice An empty strategy, so that all its gas is the base's.
contract EmptySolver is SolverBase {
    constructor(address weth, address atlas) SolverBase(weth, atlas, msg.sender) {}

    receive() external payable {}

    function run() external {}
}
