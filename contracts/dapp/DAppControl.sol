// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ExecutionBase} from "../common/ExecutionBase.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IAtlasVerification} from "../interfaces/IAtlasVerification.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {HookGuards} from "../libraries/HookGuards.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {AtlasEvents} from "../types/AtlasEvents.sol";
import {CallConfig, DAppConfig} from "../types/ConfigTypes.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {ControlHooks} from "./ControlHooks.sol";

/// @notice The base of every module. It guards the hooks in `ControlHooks` and holds the flags and governance.
/// @dev Answers to `IDAppControl`.
abstract contract DAppControl is ControlHooks, ExecutionBase {
    /// @notice The packed flags.
    uint32 public immutable CALL_CONFIG;

    /// @notice The module's own address, also inside a hook.
    address public immutable CONTROL;

    /// @notice The verification contract of `ATLAS`.
    address public immutable ATLAS_VERIFICATION;

    /// @notice The module's owner. This is storage, so a hook cannot read it directly.
    address public governance;

    /// @notice Who has been offered governance.
    address public pendingGovernance;

    /// @dev Refuses to run in the environment of another module.
    modifier validControl() {
        HookGuards.requireControl(_control(), CONTROL);
        _;
    }

    /// @dev Refuses to run unless Atlas's lock shows this phase.
    modifier onlyPhase(ExecutionPhase phase) {
        HookGuards.requirePhase(ATLAS, phase);
        _;
    }

    /// @dev For code that needs the module's own storage.
    modifier mustBeCalled() {
        HookGuards.requireDirectCall(CONTROL);
        _;
    }

    /// @dev Refuses three of the eight illegal flag pairs. The other five deploy and then fail every metacall.
    constructor(address atlas, address initialGovernance, CallConfig memory config) ExecutionBase(atlas) {
        if (config.userNoncesSequential && config.dappNoncesSequential)
            revert AtlasErrors.BothUserAndDAppNoncesCannotBeSequential();
        if (config.trackPreOpsReturnData && config.trackUserReturnData)
            revert AtlasErrors.BothPreOpsAndUserReturnDataCannotBeTracked();
        if (config.invertBidValue && config.exPostBids) revert AtlasErrors.InvertBidValueCannotBeExPostBids();

        CALL_CONFIG = CallBits.encodeCallConfig(config);
        CONTROL = address(this);
        ATLAS_VERIFICATION = IAtlas(atlas).VERIFICATION();
        governance = initialGovernance;
    }

    /// @notice The environment's way into `_checkUserOperation` and `_preOpsCall`.
    function preOpsCall(
        UserOperation calldata userOp
    ) external payable validControl onlyAtlasEnvironment onlyPhase(ExecutionPhase.PreOps) returns (bytes memory) {
        _checkUserOperation(userOp);
        return _preOpsCall(userOp);
    }

    /// @notice The environment's way into `_preSolverCall`.
    function preSolverCall(
        SolverOperation calldata solverOp,
        bytes calldata returnData
    ) external payable validControl validSolver(solverOp) onlyAtlasEnvironment onlyPhase(ExecutionPhase.PreSolver) {
        _preSolverCall(solverOp, returnData);
    }

    /// @notice The environment's way into `_postSolverCall`.
    function postSolverCall(
        SolverOperation calldata solverOp,
        bytes calldata returnData
    ) external payable validControl validSolver(solverOp) onlyAtlasEnvironment onlyPhase(ExecutionPhase.PostSolver) {
        _postSolverCall(solverOp, returnData);
    }

    /// @notice The environment's way into `_allocateValueCall`.
    function allocateValueCall(
        bool solved,
        address bidToken,
        uint256 bidAmount,
        bytes calldata data
    ) external validControl onlyAtlasEnvironment onlyPhase(ExecutionPhase.AllocateValue) {
        _allocateValueCall(solved, bidToken, bidAmount, data);
    }

    /// @notice Offers governance to another account. Only governance may call.
    function transferGovernance(address newGovernance) external mustBeCalled {
        if (msg.sender != governance) revert AtlasErrors.OnlyGovernance();
        pendingGovernance = newGovernance;
        emit AtlasEvents.GovernanceTransferStarted(msg.sender, newGovernance);
    }

    /// @notice Accepts the offer of `transferGovernance`, and takes the old account's place among the signatories.
    function acceptGovernance() external mustBeCalled {
        if (msg.sender != pendingGovernance) revert AtlasErrors.Unauthorized();
        address previous = governance;
        governance = msg.sender;
        delete pendingGovernance;
        IAtlasVerification(ATLAS_VERIFICATION).changeDAppGovernance(previous, msg.sender);
        emit AtlasEvents.GovernanceTransferred(previous, msg.sender);
    }

    /// @notice The flags, bid token and limits that apply to a user operation.
    function getDAppConfig(
        UserOperation calldata userOp
    ) external view mustBeCalled returns (DAppConfig memory dConfig) {
        dConfig.to = address(this);
        dConfig.callConfig = CALL_CONFIG;
        dConfig.bidToken = getBidFormat(userOp);
        dConfig.solverGasLimit = getSolverGasLimit();
        dConfig.dappGasLimit = getDAppGasLimit();
        dConfig.bundlerSurchargeRate = getBundlerSurchargeRate();
    }

    /// @notice The account that manages the module's signatories.
    function getDAppSignatory() external view mustBeCalled returns (address) {
        return governance;
    }

    /// @notice The flags by name.
    function getCallConfig() external view returns (CallConfig memory) {
        return _getCallConfig();
    }

    /// @notice The `delegateUser` flag.
    function userDelegated() external view returns (bool delegated) {
        return CallBits.needsDelegateUser(CALL_CONFIG);
    }

    /// @notice The `userNoncesSequential` flag.
    function requireSequentialUserNonces() external view returns (bool isSequential) {
        return CallBits.needsSequentialUserNonces(CALL_CONFIG);
    }

    /// @notice The `dappNoncesSequential` flag.
    function requireSequentialDAppNonces() external view returns (bool isSequential) {
        return CallBits.needsSequentialDAppNonces(CALL_CONFIG);
    }

    /// @notice The flags by name. Safe in a hook.
    function _getCallConfig() internal view returns (CallConfig memory) {
        return CallBits.decodeCallConfig(CALL_CONFIG);
    }
}
