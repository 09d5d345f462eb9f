// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IObjectiveBoard, IObjectiveModule} from "./IObjective.sol";
import {ObjectiveRun, RunStage} from "./ObjectiveTypes.sol";

/// @notice The base of a contract that objectives call. It reads the running plan, and only one of its own app.
/// @dev Anyone can sign an objective under an app id that has no policy, and solve it with hints of their choosing.
abstract contract ObjectiveTarget {
    /// @notice The board of the module that this contract trusts.
    IObjectiveBoard public immutable BOARD;

    /// @notice The app whose objectives it serves.
    bytes32 public immutable APP_ID;

    error WrongApp(bytes32 appId);
    error NotAUserCall();
    error NoValidator();

    /// @dev Admits only a call that is in the objective. Without it, a solver's step or another target can call the
    /// function during the run, any number of times, and it finds the same hints.
    modifier onlyUserCall() {
        ObjectiveRun memory run = _run();
        if (run.stage != RunStage.UserCall || msg.sender != run.environment) revert NotAUserCall();
        _;
    }

    constructor(address module, bytes32 appId) {
        BOARD = IObjectiveBoard(IObjectiveModule(module).BOARD());
        APP_ID = appId;
    }

    /// @notice The user, the solver and the current step.
    function _run() internal view returns (ObjectiveRun memory run) {
        run = BOARD.currentRun();
        if (run.appId != APP_ID) revert WrongApp(run.appId);
    }

    /// @notice A hint, to be checked before it is believed.
    function _hint(string memory key) internal view returns (bytes memory) {
        _run();
        return BOARD.hint(key);
    }

    /// @notice A hint that the app's validator signed. Reverts while the app has none.
    function _validatedHint(string memory key) internal view returns (bytes memory) {
        if (_run().validator == address(0)) revert NoValidator();
        return BOARD.hint(key);
    }

    /// @notice What the objective's call of this index returned, or will return. The user chose that call.
    function _exposedReturn(uint256 call) internal view returns (bytes memory) {
        _run();
        return BOARD.exposedReturn(call);
    }

    /// @notice Reverts unless the user makes exactly this call in a later step.
    /// @dev One call meets any number of demands for it, so demand one that settles everything, and not a fixed payment.
    function _demandLater(address to, uint256 value, bytes memory data) internal view {
        _run();
        BOARD.demandLater(to, value, data);
    }
}
