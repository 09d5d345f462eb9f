// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IKitAtlas, IKitEnvironment} from "../../kit/KitInterfaces.sol";
import {IApproverAfter, IApproverBefore, IObjectiveModule, IObjectiveSolver} from "./IObjective.sol";
import {NO_CALL, Objective, ObjectiveCall, Plan, Policy, RunStage} from "./ObjectiveTypes.sol";
import {PlanRules} from "./PlanRules.sol";
import {RunReader} from "./RunReader.sol";
import {RunStore} from "./RunStore.sol";
import {UserCalls} from "./UserCalls.sol";

/// @notice A module's companion. It checks a plan, keeps the state of its run and makes the solver's steps, so that
/// all that the environment learns from a solver is which of the user's calls comes next.
/// @dev It holds no tokens and no approvals. Only the module's preSolver hook writes to it: the module refuses a user's
/// call to the board, which would come from the same environment in the same phase.
contract ObjectiveBoard is RunReader {
    /// @notice Who is behind a run.
    struct Parties {
        bytes32 userOpHash;
        address user;
        address solver;
        address solverOpFrom;
    }

    uint8 private constant PRE_SOLVER_PHASE = 3;

    address private immutable ATLAS;
    address private immutable MODULE = msg.sender;

    error NotTheEnvironment();
    error HintRepeated(string key);
    error ClaimRepeated(uint256 call);
    error NotApproved(address approver);
    error UnexpectedReturn(uint256 step, uint256 call, bytes returned);
    error FalseClaim(uint256 step, uint256 call, bytes returned);
    error SolverStepFailed(uint256 step, bytes reason);

    constructor(address atlas) {
        ATLAS = atlas;
    }

    /// @notice Checks a plan against its objective and the app's policy, and begins its run. Both come ABI-encoded.
    function open(bytes calldata encodedObjective, bytes calldata encodedPlan, Parties calldata parties) external {
        // Anyone can deploy a module whose environments are active in this phase.
        (address environment, , uint8 phase) = IKitAtlas(ATLAS).lock();
        if (msg.sender != environment || phase != PRE_SOLVER_PHASE) revert NotTheEnvironment();
        if (IKitEnvironment(environment).getControl() != MODULE) revert NotTheEnvironment();

        Objective memory objective = abi.decode(encodedObjective, (Objective));
        Plan memory plan = abi.decode(encodedPlan, (Plan));
        Policy memory policy = IObjectiveModule(MODULE).policyOf(objective.appId);
        PlanRules.checkSchedule(objective.calls, plan);
        if (policy.validator != address(0)) PlanRules.checkHints(plan, policy.validator, MODULE, parties.userOpHash);

        _postParties(objective.appId, parties, policy);
        _postSteps(objective.calls, plan);
        _postHintsAndClaims(plan);
        address approver = policy.approverBefore;
        if (approver != address(0) && !IApproverBefore(approver).approveBefore(objective, plan)) {
            revert NotApproved(approver);
        }
    }

    /// @notice Checks what the current user call returned, if there is one, and runs the solver's steps up to the next.
    /// @return step The index of that step.
    /// @return call The call that the environment must make, or `NO_CALL` at the end of the plan.
    function advance(bytes calldata returned) external returns (uint256 step, uint256 call) {
        _requireEnvironment();
        if (_stage() == RunStage.UserCall) _postReturn(returned);
        for (step = _stepsBegun(); step < _get(Field.StepCount); ++step) {
            call = RunStore.get(RunStore.Table.StepCall, step);
            _moveTo(step, call == NO_CALL ? RunStage.SolverStep : RunStage.UserCall);
            if (call != NO_CALL) return (step, call);
            _runSolverStep(step);
        }
        _moveTo(step, RunStage.After);
        return (step, NO_CALL);
    }

    /// @notice Asks the second approver, and forgets the run. Takes what `open` took.
    function close(bytes calldata encodedObjective, bytes calldata encodedPlan) external {
        _requireEnvironment();
        address approver = _getAddress(Field.ApproverAfter);
        if (approver != address(0)) {
            Objective memory objective = abi.decode(encodedObjective, (Objective));
            bytes[] memory returned = new bytes[](objective.calls.length);
            for (uint256 i; i < returned.length; ++i) returned[i] = RunStore.getBytes(RunStore.Table.Return, i);
            if (!IApproverAfter(approver).approveAfter(objective, abi.decode(encodedPlan, (Plan)), returned)) {
                revert NotApproved(approver);
            }
        }
        RunStore.clear();
    }

    /// @notice Reverts for an ABI-encoded objective that the caller, an environment, must not carry out.
    /// @dev It is here to keep the module's own code small.
    function checkObjective(bytes calldata encodedObjective) external view {
        address[5] memory forbidden = [ATLAS, IKitAtlas(ATLAS).VERIFICATION(), MODULE, address(this), msg.sender];
        UserCalls.check(abi.decode(encodedObjective, (Objective)), forbidden);
    }

    function _postParties(bytes32 appId, Parties calldata parties, Policy memory policy) private {
        _moveTo(0, RunStage.Before);
        _set(Field.AppId, uint256(appId));
        _set(Field.UserOpHash, uint256(parties.userOpHash));
        _set(Field.User, uint160(parties.user));
        _set(Field.Environment, uint160(msg.sender));
        _set(Field.Solver, uint160(parties.solver));
        _set(Field.SolverOpFrom, uint160(parties.solverOpFrom));
        _set(Field.Validator, uint160(policy.validator));
        _set(Field.ApproverAfter, uint160(policy.approverAfter));
    }

    function _postSteps(ObjectiveCall[] memory calls, Plan memory plan) private {
        _set(Field.StepCount, plan.steps.length);
        for (uint256 step; step < plan.steps.length; ++step) {
            uint256 index = plan.steps[step].call;
            RunStore.set(RunStore.Table.StepCall, step, index);
            if (index == NO_CALL) {
                RunStore.setBytes(RunStore.Table.StepData, step, plan.steps[step].data);
                continue;
            }
            ObjectiveCall memory call = calls[index];
            RunStore.set(RunStore.Table.LastPlace, _callKey(call.to, call.value, call.data), step + 1);
            if (call.exposeReturn) RunStore.set(RunStore.Table.Exposed, index, 1);
            if (call.checkReturn) RunStore.set(RunStore.Table.ExpectedHash, index, _hash(call.expectedReturn));
        }
    }

    function _postHintsAndClaims(Plan memory plan) private {
        for (uint256 i; i < plan.hints.length; ++i) {
            uint256 key = _hintKey(plan.hints[i].key);
            if (RunStore.get(RunStore.Table.Hint, key) != 0) revert HintRepeated(plan.hints[i].key);
            RunStore.setBytes(RunStore.Table.Hint, key, plan.hints[i].value);
        }
        for (uint256 i; i < plan.claims.length; ++i) {
            uint256 call = plan.claims[i].call;
            if (RunStore.get(RunStore.Table.Return, call) != 0) revert ClaimRepeated(call);
            RunStore.setBytes(RunStore.Table.Return, call, plan.claims[i].data);
        }
    }

    function _postReturn(bytes memory returned) private {
        uint256 step = _get(Field.Step);
        uint256 call = RunStore.get(RunStore.Table.StepCall, step);
        uint256 expected = RunStore.get(RunStore.Table.ExpectedHash, call);
        if (expected != 0 && expected != _hash(returned)) revert UnexpectedReturn(step, call, returned);

        if (RunStore.get(RunStore.Table.Return, call) == 0) RunStore.setBytes(RunStore.Table.Return, call, returned);
        else if (_hash(RunStore.getBytes(RunStore.Table.Return, call)) != _hash(returned)) {
            revert FalseClaim(step, call, returned);
        }
    }

    function _runSolverStep(uint256 step) private {
        bytes memory data = RunStore.getBytes(RunStore.Table.StepData, step);
        (bool ok, bytes memory reason) = _getAddress(Field.Solver).call(
            abi.encodeCall(IObjectiveSolver.objectiveStep, (_getAddress(Field.SolverOpFrom), data))
        );
        if (!ok) revert SolverStepFailed(step, reason);
    }

    function _moveTo(uint256 step, RunStage stage) private {
        _set(Field.Step, step);
        _set(Field.Stage, uint256(stage));
    }

    function _set(Field field, uint256 value) private {
        RunStore.set(RunStore.Table.Field, uint256(field), value);
    }

    function _requireEnvironment() private view {
        _requireRun();
        if (msg.sender != _getAddress(Field.Environment)) revert NotTheEnvironment();
    }

    function _hash(bytes memory data) private pure returns (uint256) {
        return uint256(keccak256(data));
    }
}
