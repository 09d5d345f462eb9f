// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {ISolverContract} from "../interfaces/ISolverContract.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

// Atlas and its environments drop revert data. To recover it with no trace, an `eth_call` puts these two contracts in
// their places by state override, and takes the same steps. They are never deployed, and check nothing.

/// @notice Takes the place of an execution environment.
contract ReplayEnvironment {
    receive() external payable {}

    /// @notice Calls or delegatecalls `target`, and gives how that ended.
    function replayStep(
        address target,
        bytes calldata data,
        bool delegate
    ) external payable returns (bool, bytes memory) {
        return delegate ? target.delegatecall(data) : target.call{value: msg.value}(data);
    }
}

/// @notice Takes the place of Atlas, and so has its approvals. Atlas's own code, moved to `ORIGINAL`, answers the rest.
contract ReplayAtlas {
    using CallBits for uint32;

    struct Replay {
        address environment;
        uint32 flags;
        ExecutionPhase phase;
        uint8 solverCount;
        address bundler;
        address user;
        address control;
        address solverFrom;
        uint256 loan;
    }

    address private constant ORIGINAL = address(0xa71a5001);

    /// @notice A step reverted with `data`.
    error StepReverted(ExecutionPhase phase, bytes data);

    receive() external payable {}

    // solhint-disable-next-line no-complex-fallback
    fallback(bytes calldata input) external payable returns (bytes memory output) {
        bool ok;
        (ok, output) = ORIGINAL.delegatecall(input);
        _require(ok, output);
    }

    /// @notice Runs the user's part, then at most one solver as the winner, then allocateValue.
    function replay(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        address environment,
        address bundler
    ) external {
        Replay storage state = _state();
        (state.environment, state.flags, state.bundler) = (environment, userOp.callConfig, bundler);
        (state.user, state.control, state.solverCount) = (userOp.from, userOp.control, uint8(solverOps.length));
        bytes memory tracked = _runUser(userOp);
        if (solverOps.length == 0) return;
        SolverOperation calldata solverOp = solverOps[0];
        _runSolver(solverOp, tracked);
        _hook(
            ExecutionPhase.AllocateValue,
            abi.encodeCall(IDAppControl.allocateValueCall, (true, solverOp.bidToken, solverOp.bidAmount, tracked))
        );
    }

    /// @notice As on Atlas, but the token's own error is kept.
    function transferUserERC20(address token, address destination, uint256 amount, address user, address) external {
        if (_state().phase == ExecutionPhase.AllocateValue) revert AtlasErrors.InvalidLockState();
        SafeERC20.safeTransferFrom(IERC20(token), user, destination, amount);
    }

    /// @notice As on Atlas, but the token's own error is kept.
    function transferDAppERC20(address token, address destination, uint256 amount, address, address control) external {
        if (_state().phase == ExecutionPhase.UserOperation) revert AtlasErrors.InvalidLockState();
        SafeERC20.safeTransferFrom(IERC20(token), control, destination, amount);
    }

    /// @notice Lends any amount.
    function borrow(uint256 amount) external {
        _state().loan += amount;
        (bool ok, ) = msg.sender.call{value: amount}("");
        if (!ok) revert AtlasErrors.InsufficientLocalFunds();
    }

    /// @notice Takes a repayment.
    function contribute() external payable {}

    /// @notice Takes a repayment, and finds nothing owed.
    function reconcile(uint256) external payable returns (uint256) {
        return 0;
    }

    /// @notice The open loan, and no gas liability.
    function shortfall() external view returns (uint256, uint256) {
        return (0, _state().loan);
    }

    /// @notice As on Atlas.
    function lock() external view returns (address, uint32, ExecutionPhase) {
        Replay storage state = _state();
        return (state.environment, state.flags, state.phase);
    }

    /// @notice As on Atlas.
    function solverLockData() external view returns (address, bool, bool) {
        bool isAfterSolver = _state().phase > ExecutionPhase.SolverOperation;
        return (_state().solverFrom, isAfterSolver, isAfterSolver);
    }

    /// @notice As on Atlas.
    function isUnlocked() external pure returns (bool) {
        return false;
    }

    function _runUser(UserOperation calldata userOp) private returns (bytes memory tracked) {
        uint32 flags = userOp.callConfig;
        if (flags.needsPreOpsCall()) {
            bytes memory fromHook = _hook(ExecutionPhase.PreOps, abi.encodeCall(IDAppControl.preOpsCall, (userOp)));
            if (flags.needsPreOpsReturnData()) tracked = abi.decode(fromHook, (bytes));
        }
        _state().phase = ExecutionPhase.UserOperation;
        bytes memory data = userOp.dapp == userOp.control ? _withTrailer(userOp.data) : userOp.data;
        (bool ok, bytes memory fromUser) = _environment().replayStep{value: userOp.value, gas: userOp.gas}(
            userOp.dapp,
            data,
            flags.needsDelegateUser()
        );
        _require(ok, fromUser);
        if (flags.needsUserReturnData()) tracked = fromUser;
    }

    function _runSolver(SolverOperation calldata solverOp, bytes memory tracked) private {
        Replay storage state = _state();
        state.solverFrom = solverOp.from;
        if (state.flags.needsPreSolverCall()) {
            _hook(ExecutionPhase.PreSolver, abi.encodeCall(IDAppControl.preSolverCall, (solverOp, tracked)));
        }
        state.phase = ExecutionPhase.SolverOperation;
        state.loan += solverOp.value;
        bytes memory data = _solverCall(solverOp, state.flags.forwardReturnData() ? tracked : bytes(""));
        (bool ok, bytes memory result) = solverOp.solver.call{value: solverOp.value}(data);
        _require(ok, result);
        if (state.flags.needsPostSolverCall()) {
            _hook(ExecutionPhase.PostSolver, abi.encodeCall(IDAppControl.postSolverCall, (solverOp, tracked)));
        }
    }

    function _hook(ExecutionPhase phase, bytes memory data) private returns (bytes memory) {
        _state().phase = phase;
        (bool ok, bytes memory result) = _environment().replayStep(_state().control, _withTrailer(data), true);
        _require(ok, result);
        return result;
    }

    function _solverCall(SolverOperation calldata op, bytes memory forwarded) private view returns (bytes memory) {
        return
            abi.encodeCall(
                ISolverContract.atlasSolverCall,
                (op.from, _state().environment, op.bidToken, op.bidAmount, op.data, forwarded)
            );
    }

    function _withTrailer(bytes memory data) private view returns (bytes memory) {
        Replay storage state = _state();
        bool solved = state.phase == ExecutionPhase.AllocateValue;
        bytes memory auction = abi.encodePacked(state.bundler, solved, uint8(0), state.solverCount, state.phase);
        // No solver outcome, no bid finding, a simulation, and a depth of 2.
        return abi.encodePacked(data, auction, hex"000000_00_01_02", state.user, state.control, state.flags);
    }

    function _require(bool ok, bytes memory data) private view {
        if (!ok) revert StepReverted(_state().phase, data);
    }

    function _environment() private view returns (ReplayEnvironment) {
        return ReplayEnvironment(payable(_state().environment));
    }

    function _state() private pure returns (Replay storage state) {
        bytes32 slot = keccak256("hardhat-atlas.replay");
        // Atlas's own storage starts at slot 0.
        assembly ("memory-safe") {
            state.slot := slot
        }
    }
}
