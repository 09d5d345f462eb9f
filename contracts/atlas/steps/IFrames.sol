// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {Context} from "../state/Context.sol";
import {GasLedger} from "../state/GasLedger.sol";

/// @notice The calls that Atlas makes to itself, so that each can be undone as a whole. Nobody else may make them.
interface IFrames {
    /// @notice Everything from preOps to allocateValue. Returns the parts of the context that settlement needs.
    function executeFrame(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external returns (GasLedger memory ledger, uint8 solverIndex, bool won);

    /// @notice One solver and its two hooks. Returns the measured bid, or in bid finding reverts with it.
    function solverFrame(
        Context memory ctx,
        SolverOperation calldata solverOp,
        uint256 bidAmount,
        bytes calldata tracked
    ) external returns (uint256 measuredBid);
}
