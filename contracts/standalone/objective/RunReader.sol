// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IObjectiveBoard} from "./IObjective.sol";
import {NO_CALL, ObjectiveRun, RunStage} from "./ObjectiveTypes.sol";
import {RunStore} from "./RunStore.sol";

/// @notice The half of the board that is open to everyone. Nothing in it writes.
abstract contract RunReader is IObjectiveBoard {
    enum Field {
        Stage,
        Step,
        StepCount,
        AppId,
        UserOpHash,
        User,
        Environment,
        Solver,
        SolverOpFrom,
        Validator,
        ApproverAfter
    }

    /// @inheritdoc IObjectiveBoard
    function currentRun() external view returns (ObjectiveRun memory run) {
        _requireRun();
        run.appId = bytes32(_get(Field.AppId));
        run.userOpHash = bytes32(_get(Field.UserOpHash));
        run.user = _getAddress(Field.User);
        run.environment = _getAddress(Field.Environment);
        run.solver = _getAddress(Field.Solver);
        run.validator = _getAddress(Field.Validator);
        run.stage = _stage();
        run.step = _get(Field.Step);
        run.call = run.stage == RunStage.UserCall ? RunStore.get(RunStore.Table.StepCall, run.step) : NO_CALL;
    }

    /// @inheritdoc IObjectiveBoard
    function hint(string calldata key) external view returns (bytes memory) {
        if (!hasHint(key)) revert NoSuchHint(key);
        return RunStore.getBytes(RunStore.Table.Hint, _hintKey(key));
    }

    /// @inheritdoc IObjectiveBoard
    function exposedReturn(uint256 call) external view returns (bytes memory) {
        _requireRun();
        if (RunStore.get(RunStore.Table.Exposed, call) == 0) revert ReturnNotExposed(call);
        if (RunStore.get(RunStore.Table.Return, call) == 0) revert ReturnNotKnown(call);
        return RunStore.getBytes(RunStore.Table.Return, call);
    }

    /// @inheritdoc IObjectiveBoard
    function demandLater(address to, uint256 value, bytes calldata data) external view {
        _requireRun();
        // The plan is fixed and every step must succeed, so a demand can be judged when it is made.
        if (RunStore.get(RunStore.Table.LastPlace, _callKey(to, value, data)) <= _stepsBegun()) {
            revert DemandNotMet(to, value, data);
        }
    }

    /// @inheritdoc IObjectiveBoard
    function isRunning() public view returns (bool) {
        return _stage() != RunStage.None;
    }

    /// @inheritdoc IObjectiveBoard
    function hasHint(string calldata key) public view returns (bool) {
        _requireRun();
        return RunStore.get(RunStore.Table.Hint, _hintKey(key)) != 0;
    }

    function _requireRun() internal view {
        if (!isRunning()) revert NoRun();
    }

    function _stepsBegun() internal view returns (uint256) {
        return _stage() == RunStage.Before ? 0 : _get(Field.Step) + 1;
    }

    function _stage() internal view returns (RunStage) {
        return RunStage(_get(Field.Stage));
    }

    function _get(Field field) internal view returns (uint256) {
        return RunStore.get(RunStore.Table.Field, uint256(field));
    }

    function _getAddress(Field field) internal view returns (address) {
        return address(uint160(_get(field)));
    }

    function _hintKey(string memory key) internal pure returns (uint256) {
        return uint256(keccak256(bytes(key)));
    }

    function _callKey(address to, uint256 value, bytes memory data) internal pure returns (uint256) {
        return uint256(keccak256(abi.encode(to, value, data)));
    }
}
