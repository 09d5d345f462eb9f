// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {IDAppControl} from "../../interfaces/IDAppControl.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {ErrorText} from "./ErrorText.sol";
import {MetacallTx, sendMetacall} from "./Metacalls.sol";
import {ResultNames} from "./ResultNames.sol";
import {RevertLogger} from "./RevertLogger.sol";
import {RunnerVm, VM} from "./RunnerVm.sol";

/// @notice Replays a metacall to learn what Atlas hides: the reverts of hooks and solvers, and a silent failure's cause.
/// @dev No cheatcode gives a nested call's revert data, so a `RevertLogger` stands in front of each contract.
contract RevertFinder {
    /// @notice What a replay found.
    struct Findings {
        string reason; // the rejection, or the error that stopped the execution; empty if there was neither
        string reverts; // lines for the report
    }

    /// @dev Carries the findings out of a replay, and undoes it.
    error Replayed(Findings findings);

    /// @notice Replays a metacall, and leaves the chain as it was.
    /// @param watched The module, the target of the user's call, then the solvers. Empty for a rejected metacall.
    function find(MetacallTx calldata sent, address[] calldata watched) external returns (Findings memory) {
        uint256 length = watched.length;
        address[] memory targets = new address[](length + 1);
        for (uint256 i; i < length; ++i) targets[i] = watched[i];
        targets[length] = length == 0 ? IAtlas(sent.atlas).VERIFICATION() : sent.atlas;

        // Not every test runner undoes `etch` in a revert, so the code is put back by hand.
        bytes[] memory codes = new bytes[](targets.length);
        address[] memory loggers = new address[](targets.length);
        for (uint256 i; i < targets.length; ++i) codes[i] = targets[i].code;
        for (uint256 i; i < targets.length; ++i) loggers[i] = _watch(targets[i], codes[i], length == 0);
        (, bytes memory answer) = address(this).call(abi.encodeCall(this.replay, (sent, targets, loggers)));
        for (uint256 i; i < targets.length; ++i) {
            if (loggers[i] != address(0)) VM.etch(targets[i], codes[i]);
        }
        return this.decodeFindings(answer);
    }

    /// @notice Always reverts, with `Replayed`.
    function replay(MetacallTx memory sent, address[] calldata targets, address[] calldata loggers) external {
        // A logger in front of Atlas keeps back a 64th of the gas, and `checkMetacallGasLimit` would refuse the rest.
        if (targets.length > 1) sent.gas += sent.gas / 63;
        sendMetacall(sent);
        RunnerVm.Log[] memory logs = VM.getRecordedLogs();
        Findings memory findings;
        for (uint256 i; i < logs.length; ++i) {
            for (uint256 place; place < loggers.length; ++place) {
                if (logs[i].emitter == loggers[place]) _note(findings, logs[i], targets, place);
            }
        }
        revert Replayed(findings);
    }

    /// @notice The name of the error in revert data.
    function errorName(bytes calldata data) external view returns (string memory) {
        return ErrorText.name(data);
    }

    /// @notice Reads `Replayed`. Any other revert is a failure of the replay itself, and is passed on.
    function decodeFindings(bytes calldata answer) external pure returns (Findings memory) {
        if (bytes4(answer) != Replayed.selector) LowLevelCall.bubbleRevert(answer);
        return abi.decode(answer[4:], (Findings));
    }

    /// @dev Returns zero for a target that needs no logger: it has no code of its own, or has a logger already.
    function _watch(address target, bytes memory code, bool logsReturns) private returns (address logger) {
        bool isDelegated = bytes1(code) == 0xef;
        if (code.length == 0 || isDelegated || target.codehash != keccak256(code)) return address(0);
        address copy = address(bytes20(keccak256(abi.encode(address(this), target))));
        VM.etch(copy, code);
        logger = address(new RevertLogger(copy, logsReturns));
        VM.etch(target, logger.code);
    }

    function _note(
        Findings memory findings,
        RunnerVm.Log memory log,
        address[] calldata targets,
        uint256 place
    ) private view {
        bytes4 called = bytes4(log.topics[0]);
        if (targets.length == 1) {
            // Validation is the first call that a metacall makes to the verification contract.
            if (bytes(findings.reason).length == 0) findings.reason = ResultNames.rejection(uint256(bytes32(log.data)));
            return;
        }
        string memory who;
        if (targets[place] == targets[targets.length - 1]) {
            if (called == IAtlas.metacall.selector) return;
            if (_stopsExecution(bytes4(log.data))) findings.reason = ErrorText.name(log.data);
            who = "Atlas";
        } else if (place == 0) {
            who = _partOfModule(called);
        } else {
            who = string.concat(place == 1 ? "the user's target " : "the solver ", VM.toString(targets[place]));
        }
        findings.reverts = string.concat(findings.reverts, "\n  ", who, ": ", ErrorText.describe(log.data));
    }

    function _partOfModule(bytes4 called) private pure returns (string memory) {
        if (called == IDAppControl.preOpsCall.selector) return "the module's preOps hook";
        if (called == IDAppControl.preSolverCall.selector) return "the module's preSolver hook";
        if (called == IDAppControl.postSolverCall.selector) return "the module's postSolver hook";
        if (called == IDAppControl.allocateValueCall.selector) return "the module's allocateValue hook";
        return string.concat("the module's function ", VM.toString(abi.encodePacked(called)));
    }

    function _stopsExecution(bytes4 selector) private pure returns (bool) {
        return
            selector == AtlasErrors.PreOpsFail.selector ||
            selector == AtlasErrors.UserOpFail.selector ||
            selector == AtlasErrors.AllocateValueFail.selector ||
            selector == AtlasErrors.DAppGasLimitReached.selector;
    }
}
