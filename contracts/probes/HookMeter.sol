// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {DAppConfig} from "../types/ConfigTypes.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";

/// @notice Stands at a module's address during a drill. It runs the module's code, and logs what each hook did.
/// @dev It has no storage and no function of its own, so nothing of the module's is shadowed. The accounts to watch
/// follow its code, one word each.
contract HookMeter {
    uint32 private constant HEADROOM = 40_000;
    uint32 private constant HEADROOM_PER_ACCOUNT = 10_000;

    address private immutable ORIGINAL;
    uint32 private immutable WATCHED;
    bool private immutable RAISES_LIMITS;

    event HookEntered(ExecutionPhase phase, uint256[] balances);
    event HookLeft(uint256 gasUsed, uint256[] balances);

    /// @param original Where the module's code has been put.
    /// @param watched How many accounts follow the code.
    /// @param raisesLimits Whether to add the gas that measuring takes to the module's limits.
    constructor(address original, uint32 watched, bool raisesLimits) {
        (ORIGINAL, WATCHED, RAISES_LIMITS) = (original, watched, raisesLimits);
    }

    // A `receive` would hide the module's own.
    // solhint-disable-next-line no-complex-fallback
    fallback(bytes calldata data) external payable returns (bytes memory answer) {
        ExecutionPhase phase = _phaseOf(msg.sig);
        if (phase == ExecutionPhase.Uninitialized) {
            answer = _run(data);
            return RAISES_LIMITS && msg.sig == IDAppControl.getDAppConfig.selector ? _raiseLimits(answer) : answer;
        }
        emit HookEntered(phase, _balances());
        uint256 gasBefore = gasleft();
        answer = _run(data);
        emit HookLeft(gasBefore - gasleft(), _balances());
    }

    function _run(bytes calldata data) private returns (bytes memory) {
        (bool ok, bytes memory answer) = ORIGINAL.delegatecall(data);
        return Address.verifyCallResult(ok, answer);
    }

    function _raiseLimits(bytes memory encoded) private view returns (bytes memory) {
        DAppConfig memory config = abi.decode(encoded, (DAppConfig));
        uint32 extra = HEADROOM + HEADROOM_PER_ACCOUNT * WATCHED;
        // The added call keeps back 1/64 of the gas.
        config.dappGasLimit += config.dappGasLimit / 63 + extra;
        if (CallBits.needsPreSolverCall(config.callConfig) || CallBits.needsPostSolverCall(config.callConfig)) {
            config.solverGasLimit += config.solverGasLimit / 63 + extra;
        }
        return abi.encode(config);
    }

    function _balances() private view returns (uint256[] memory list) {
        list = new uint256[](WATCHED);
        // In a hook, storage and `address(this)` are the environment's, and Solidity cannot read the running code.
        assembly ("memory-safe") {
            let size := mul(mload(list), 32)
            codecopy(add(list, 32), sub(codesize(), size), size)
        }
        for (uint256 i; i < list.length; ++i) list[i] = address(uint160(list[i])).balance;
    }

    function _phaseOf(bytes4 selector) private pure returns (ExecutionPhase) {
        if (selector == IDAppControl.preOpsCall.selector) return ExecutionPhase.PreOps;
        if (selector == IDAppControl.preSolverCall.selector) return ExecutionPhase.PreSolver;
        if (selector == IDAppControl.postSolverCall.selector) return ExecutionPhase.PostSolver;
        if (selector == IDAppControl.allocateValueCall.selector) return ExecutionPhase.AllocateValue;
        return ExecutionPhase.Uninitialized;
    }
}
