// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {IAtlas} from "../../../contracts/interfaces/IAtlas.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice Logs the gas liability that allocateValue sees.
contract ShortfallModule is DAppControl {
    event Liability(uint256 amount);

    constructor(address atlas, CallConfig memory config) DAppControl(atlas, msg.sender, config) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {
        (uint256 liability, ) = IAtlas(ATLAS).shortfall();
        emit Liability(liability);
    }
}
