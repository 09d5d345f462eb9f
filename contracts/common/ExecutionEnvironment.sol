// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {IExecutionEnvironment} from "../interfaces/IExecutionEnvironment.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {SolverTracker} from "../types/EscrowTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {ExecutionBase} from "./ExecutionBase.sol";

/// @notice The code behind every execution environment. Each is a proxy that appends its user, module and flags.
/// @dev A hook's revert data is dropped, as on the deployed Atlas, so that a hook cannot choose a solver's outcome.
contract ExecutionEnvironment is IExecutionEnvironment, ExecutionBase {
    using CallBits for uint32;

    modifier onlyUserWhileUnlocked() {
        if (msg.sender != _user()) revert AtlasErrors.NotEnvironmentOwner();
        if (!IAtlas(ATLAS).isUnlocked()) revert AtlasErrors.AtlasLockActive();
        _;
    }

    constructor(address atlas) ExecutionBase(atlas) {}

    receive() external payable {}

    /// @dev The deployed Atlas's environments accept a call to any function that they lack.
    fallback() external payable {}

    /// @inheritdoc IExecutionEnvironment
    function preOpsWrapper(UserOperation calldata userOp) external onlyAtlasEnvironment returns (bytes memory) {
        if (userOp.dapp == ATLAS) revert AtlasErrors.InvalidTo();
        (bool ok, bytes memory result) = _control().delegatecall(
            _forward(abi.encodeCall(IDAppControl.preOpsCall, (userOp)))
        );
        if (!ok) revert AtlasErrors.PreOpsDelegatecallFail();
        return abi.decode(result, (bytes));
    }

    /// @inheritdoc IExecutionEnvironment
    function userWrapper(
        UserOperation calldata userOp
    ) external payable onlyAtlasEnvironment returns (bytes memory returnData) {
        if (userOp.dapp == ATLAS) revert AtlasErrors.InvalidTo();
        if (userOp.value > address(this).balance) revert AtlasErrors.UserOpValueExceedsBalance();

        bytes memory data = userOp.data;
        if (userOp.dapp == _control()) data = _forward(data);

        bool ok;
        if (_config().needsDelegateUser()) {
            (ok, returnData) = userOp.dapp.delegatecall(data);
            if (!ok) revert AtlasErrors.UserWrapperDelegatecallFail();
        } else {
            (ok, returnData) = userOp.dapp.call{value: userOp.value}(data);
            if (!ok) revert AtlasErrors.UserWrapperCallFail();
        }
    }

    /// @inheritdoc IExecutionEnvironment
    function solverPreTryCatch(
        uint256 bidAmount,
        SolverOperation calldata solverOp,
        bytes calldata returnData
    ) external payable onlyAtlasEnvironment validSolver(solverOp) returns (SolverTracker memory solverTracker) {
        solverTracker.bidAmount = bidAmount;
        solverTracker.etherIsBidToken = solverOp.bidToken == address(0);
        solverTracker.invertsBidValue = _config().invertsBidValue();

        // An inverted bid is handed over in preSolver, so its reading comes before the hook.
        if (solverTracker.invertsBidValue) {
            solverTracker.ceiling = _readBalance(solverOp.bidToken, true);
            if (bidAmount > solverTracker.ceiling) revert AtlasErrors.InvertedBidExceedsCeiling();
        }
        if (
            _config().needsPreSolverCall() &&
            !_runHook(abi.encodeCall(IDAppControl.preSolverCall, (solverOp, returnData)))
        ) {
            revert AtlasErrors.PreSolverFailed();
        }
        if (!solverTracker.invertsBidValue) solverTracker.floor = _readBalance(solverOp.bidToken, true);
    }

    /// @inheritdoc IExecutionEnvironment
    function solverPostTryCatch(
        SolverOperation calldata solverOp,
        bytes calldata returnData,
        SolverTracker memory solverTracker
    ) external payable onlyAtlasEnvironment returns (SolverTracker memory) {
        if (solverTracker.invertsBidValue) solverTracker.floor = _readBalance(solverOp.bidToken, false);
        if (
            _config().needsPostSolverCall() &&
            !_runHook(abi.encodeCall(IDAppControl.postSolverCall, (solverOp, returnData)))
        ) {
            revert AtlasErrors.PostSolverFailed();
        }
        if (!solverTracker.invertsBidValue) solverTracker.ceiling = _readBalance(solverOp.bidToken, false);

        if (solverTracker.floor > solverTracker.ceiling) revert AtlasErrors.BidNotPaid();
        uint256 moved = solverTracker.ceiling - solverTracker.floor;
        if (solverTracker.invertsBidValue ? moved > solverTracker.bidAmount : moved < solverTracker.bidAmount) {
            revert AtlasErrors.BidNotPaid();
        }
        solverTracker.bidAmount = moved;
        return solverTracker;
    }

    /// @inheritdoc IExecutionEnvironment
    function allocateValue(
        bool solved,
        address bidToken,
        uint256 bidAmount,
        bytes calldata allocateData
    ) external onlyAtlasEnvironment {
        if (!_runHook(abi.encodeCall(IDAppControl.allocateValueCall, (solved, bidToken, bidAmount, allocateData)))) {
            revert AtlasErrors.AllocateValueDelegatecallFail();
        }
        if (address(this).balance > 0) _contributeToAtlas(address(this).balance);
    }

    /// @inheritdoc IExecutionEnvironment
    function withdrawERC20(address token, uint256 amount) external onlyUserWhileUnlocked {
        if (amount > IERC20(token).balanceOf(address(this))) revert AtlasErrors.ExecutionEnvironmentBalanceTooLow();
        SafeERC20.safeTransfer(IERC20(token), msg.sender, amount);
    }

    /// @inheritdoc IExecutionEnvironment
    function withdrawEther(uint256 amount) external onlyUserWhileUnlocked {
        if (amount > address(this).balance) revert AtlasErrors.ExecutionEnvironmentBalanceTooLow();
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @inheritdoc IExecutionEnvironment
    function getEscrow() external view returns (address) {
        return ATLAS;
    }

    /// @inheritdoc IExecutionEnvironment
    function getUser() external pure returns (address user) {
        return _user();
    }

    /// @inheritdoc IExecutionEnvironment
    function getControl() external pure returns (address control) {
        return _control();
    }

    /// @inheritdoc IExecutionEnvironment
    function getConfig() external pure returns (uint32 config) {
        return _config();
    }

    function _runHook(bytes memory call) private returns (bool ok) {
        (ok, ) = _control().delegatecall(_forward(call));
    }

    /// @dev A token that reverts fails the hook on the same side of the solver. One with no code fails the decoding.
    function _readBalance(address token, bool beforeSolver) private view returns (uint256) {
        if (token == address(0)) return address(this).balance;
        (bool ok, bytes memory result) = token.staticcall(abi.encodeCall(IERC20.balanceOf, (address(this))));
        if (ok) return abi.decode(result, (uint256));
        if (beforeSolver) revert AtlasErrors.PreSolverFailed();
        revert AtlasErrors.PostSolverFailed();
    }
}
