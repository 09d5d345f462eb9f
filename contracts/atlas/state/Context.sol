// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {CallBits} from "../../libraries/CallBits.sol";
import {DAppConfig} from "../../types/ConfigTypes.sol";
import {ExecutionPhase} from "../../types/LockTypes.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {GasRules} from "../rules/GasRules.sol";
import {GasLedger} from "./GasLedger.sol";
import {Lock} from "./Lock.sol";

/// @notice The facts and the progress of one metacall, handed from step to step.
struct Context {
    address verification;
    address calculator;
    address environment;
    address bundler;
    bytes32 userOpHash;
    bool simulation;
    DAppConfig config;
    GasLedger ledger;
    uint256 dappGasLeft;
    uint8 solverCount;
    uint8 solverIndex;
    uint24 solverOutcome;
    bool bidFind;
    bool won;
}

using ContextOps for Context global;

/// @notice What follows from a `Context`.
library ContextOps {
    using CallBits for uint32;

    /// @dev The transaction's base cost and the settlement, which no reading of `gasleft()` can see.
    uint256 private constant UNSEEN_GAS = 91_000;

    /// @notice Sets the marker, and the part of it that does not belong to any one solver.
    function openLedger(
        Context memory ctx,
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        uint256 allSolverGas,
        uint256 gasAtEntry
    ) internal view {
        GasLedger memory ledger = ctx.ledger;
        uint256 setAside = allSolverGas;
        ledger.marker = gasAtEntry + UNSEEN_GAS;
        if (ctx.config.callConfig.exPostBids()) {
            setAside += GasRules.bidFindGas(setAside, solverOps.length);
        } else {
            address calculator = ctx.calculator;
            uint256 ofSolvers;
            for (uint256 i; i < solverOps.length; ++i)
                ofSolvers += GasRules.solverCalldataGas(solverOps[i], calculator);
            ledger.marker += ofSolvers + GasRules.otherCalldataGas(userOp, calculator);
            setAside += ofSolvers;
        }
        bool eachPaysItsOwn = ctx.config.callConfig.multipleSuccessfulSolvers();
        if (!eachPaysItsOwn && ledger.marker > setAside) ledger.shared = ledger.marker - setAside;
    }

    /// @notice Enters a phase and calls the environment, with the metacall's half of the trailer.
    function callEnvironment(
        Context memory ctx,
        ExecutionPhase phase,
        bytes memory data,
        uint256 gasLimit,
        uint256 value
    ) internal returns (bool ok, bytes memory result) {
        Lock.enter(phase);
        return ctx.environment.call{gas: gasLimit, value: value}(bytes.concat(data, _trailer(ctx, phase)));
    }

    /// @notice The calldata gas that a solver answers for. Solvers of `exPostBids` pay for none.
    function calldataGas(Context memory ctx, SolverOperation calldata solverOp) internal view returns (uint256) {
        return ctx.config.callConfig.exPostBids() ? 0 : GasRules.solverCalldataGas(solverOp, ctx.calculator);
    }

    /// @notice The most that a solver can be charged, in wei.
    function liability(Context memory ctx, SolverOperation calldata solverOp) internal view returns (uint256) {
        return ctx.ledger.cost(ctx.ledger.shared + solverGas(ctx, solverOp) + calldataGas(ctx, solverOp));
    }

    /// @notice The gas that a solver's frame gets.
    function solverGas(Context memory ctx, SolverOperation calldata solverOp) internal pure returns (uint256) {
        return GasRules.solverGas(solverOp, ctx.config.solverGasLimit);
    }

    function _trailer(Context memory ctx, ExecutionPhase phase) private pure returns (bytes memory) {
        uint8 depth = 1;
        return
            abi.encodePacked(
                ctx.bundler,
                ctx.won,
                ctx.solverIndex,
                ctx.solverCount,
                phase,
                ctx.solverOutcome,
                ctx.bidFind,
                ctx.simulation,
                depth
            );
    }
}
