// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IExecutionEnvironment} from "../../interfaces/IExecutionEnvironment.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {AtlasErrors} from "../../types/AtlasErrors.sol";
import {ExecutionPhase} from "../../types/LockTypes.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {Context} from "../state/Context.sol";
import {LoanLedger} from "../state/LoanLedger.sol";

/// @notice The steps before and after the auction. A failure of any of them undoes the whole execution.
library ModuleSteps {
    using CallBits for uint32;

    /// @notice Runs preOps if it is required, then the user's call. Returns the data that the module tracks.
    function beforeAuction(Context memory ctx, UserOperation calldata userOp) internal returns (bytes memory tracked) {
        if (ctx.config.callConfig.needsPreOpsCall()) {
            bytes memory fromHook = _preOps(ctx, userOp);
            if (ctx.config.callConfig.needsPreOpsReturnData()) tracked = abi.decode(fromHook, (bytes));
        }
        bytes memory fromUser = _userCall(ctx, userOp);
        if (ctx.config.callConfig.needsUserReturnData()) tracked = abi.decode(fromUser, (bytes));
    }

    /// @notice Runs allocateValue on what preOps left of the module's gas.
    function allocate(Context memory ctx, uint256 bidAmount, bytes memory tracked) internal {
        uint256 gasAtStart = gasleft();
        bytes memory data = abi.encodeCall(
            IExecutionEnvironment.allocateValue,
            (ctx.won, ctx.config.bidToken, bidAmount, tracked)
        );
        (bool ok, ) = _callOnModuleGas(ctx, ExecutionPhase.AllocateValue, data, gasAtStart);
        if (ok) return;
        if (ctx.simulation) revert AtlasErrors.AllocateValueSimFail();
        revert AtlasErrors.AllocateValueFail();
    }

    function _preOps(Context memory ctx, UserOperation calldata userOp) private returns (bytes memory) {
        uint256 gasAtStart = gasleft();
        bytes memory data = abi.encodeCall(IExecutionEnvironment.preOpsWrapper, (userOp));
        (bool ok, bytes memory result) = _callOnModuleGas(ctx, ExecutionPhase.PreOps, data, gasAtStart);
        if (ok) return result;
        if (ctx.simulation) revert AtlasErrors.PreOpsSimFail();
        revert AtlasErrors.PreOpsFail();
    }

    function _userCall(Context memory ctx, UserOperation calldata userOp) private returns (bytes memory) {
        LoanLedger.lend(userOp.value);
        bytes memory data = abi.encodeCall(IExecutionEnvironment.userWrapper, (userOp));
        (bool ok, bytes memory result) = ctx.callEnvironment(
            ExecutionPhase.UserOperation,
            data,
            userOp.gas,
            userOp.value
        );
        if (ok) return result;
        if (ctx.simulation) revert AtlasErrors.UserOpSimFail();
        revert AtlasErrors.UserOpFail();
    }

    /// @dev The gas is checked before the success, so a hook that burns a small limit gives `DAppGasLimitReached`.
    function _callOnModuleGas(
        Context memory ctx,
        ExecutionPhase phase,
        bytes memory data,
        uint256 gasAtStart
    ) private returns (bool ok, bytes memory result) {
        (ok, result) = ctx.callEnvironment(phase, data, ctx.dappGasLeft, 0);
        uint256 used = gasAtStart - gasleft();
        if (used > ctx.dappGasLeft) revert AtlasErrors.DAppGasLimitReached();
        ctx.dappGasLeft -= used;
    }
}
