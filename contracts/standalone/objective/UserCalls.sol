// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ObjectiveBoard} from "./ObjectiveBoard.sol";
import {NO_CALL, Objective, ObjectiveCall, TokenAmount} from "./ObjectiveTypes.sol";

/// @notice Checks and makes an objective's calls, from the user's environment.
library UserCalls {
    /// @dev The most that a call costs its caller besides the gas passed on: a cold or new account, a value, its data.
    uint256 private constant CALL_OVERHEAD = 45_000;
    uint256 private constant COPY_PER_BYTE = 3;

    error ForbiddenTarget(uint256 call, address to);
    error UnknownDependency(uint256 call, uint256 dependency);
    error NativeNotPullable();
    error TooLittleGas(uint256 step, uint256 call);
    error UserCallFailed(uint256 step, uint256 call, bytes reason);
    error NoCodeAtTarget(uint256 step, uint256 call);

    /// @notice Makes each call when the board reaches it in the open plan.
    function run(ObjectiveBoard board, ObjectiveCall[] memory calls) internal {
        bytes memory returned;
        while (true) {
            (uint256 step, uint256 index) = board.advance(returned);
            if (index == NO_CALL) return;
            ObjectiveCall memory call = calls[index];
            // The solver sets the gas of its turn, and could otherwise starve a call into a `catch` branch.
            uint256 needed = (call.gas * 64) / 63 + CALL_OVERHEAD + COPY_PER_BYTE * call.data.length;
            if (gasleft() < needed) revert TooLittleGas(step, index);
            bool ok;
            (ok, returned) = call.to.call{value: call.value, gas: call.gas}(call.data);
            if (!ok) revert UserCallFailed(step, index, returned);
            if (call.data.length != 0 && returned.length == 0 && call.to.code.length == 0) {
                revert NoCodeAtTarget(step, index);
            }
        }
    }

    /// @notice Refuses an objective that no plan could carry out, or that calls a forbidden target.
    /// @param forbidden Atlas, its verification contract, the module, the board and the environment. They trust the
    /// environment: Atlas hands it the user's and the module's tokens, and the board its state.
    function check(Objective memory objective, address[5] memory forbidden) internal pure {
        for (uint256 i; i < objective.calls.length; ++i) _checkCall(objective.calls, i, forbidden);
        for (uint256 i; i < objective.spend.length; ++i) _checkPullable(objective.spend[i]);
        _checkPullable(objective.tip);
    }

    function _checkCall(ObjectiveCall[] memory calls, uint256 index, address[5] memory forbidden) private pure {
        address to = calls[index].to;
        for (uint256 i; i < forbidden.length; ++i) {
            if (to == forbidden[i]) revert ForbiddenTarget(index, to);
        }
        uint256[] memory needed = calls[index].dependsOn;
        for (uint256 i; i < needed.length; ++i) {
            if (needed[i] >= calls.length) revert UnknownDependency(index, needed[i]);
        }
    }

    function _checkPullable(TokenAmount memory funds) private pure {
        if (funds.token == address(0) && funds.amount != 0) revert NativeNotPullable();
    }
}
