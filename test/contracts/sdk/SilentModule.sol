// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// Logs nothing, so that a metacall with no winner leaves the same receipt as one that failed.
contract SilentModule is DAppControl {
    constructor(address atlas, bool exPostBids) DAppControl(atlas, msg.sender, _flags(exPostBids)) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    // solhint-disable-next-line no-empty-blocks
    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {}

    function _flags(bool exPostBids) private pure returns (CallConfig memory config) {
        (config.zeroSolvers, config.exPostBids) = (true, exPostBids);
    }
}
