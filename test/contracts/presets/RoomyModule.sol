// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {MockModule} from "../../../contracts/testing/MockModule.sol";

/// @notice A mock module with no flags, and the solver gas limit of the `any-router` preset.
contract RoomyModule is MockModule {
    constructor(address atlas) MockModule(atlas, 0, address(0)) {}

    function getSolverGasLimit() public pure override returns (uint32) {
        return 2_000_000;
    }
}
