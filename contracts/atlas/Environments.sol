// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {ExecutionEnvironment} from "../common/ExecutionEnvironment.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {PullPhases} from "../libraries/PullPhases.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {AtlasEvents} from "../types/AtlasEvents.sol";
import {EnvironmentProxy} from "./EnvironmentProxy.sol";
import {Lock} from "./state/Lock.sol";

/// @notice Creates execution environments, and lets the active one draw on its own user's and module's approvals.
abstract contract Environments is IAtlas {
    address private immutable TEMPLATE = address(new ExecutionEnvironment(address(this)));

    /// @inheritdoc IAtlas
    function createExecutionEnvironment(address user, address control) external returns (address executionEnvironment) {
        if (msg.sender != user && msg.sender != control) revert AtlasErrors.Unauthorized();
        return _ensureEnvironment(user, control, IDAppControl(control).CALL_CONFIG());
    }

    /// @inheritdoc IAtlas
    function transferUserERC20(
        address token,
        address destination,
        uint256 amount,
        address user,
        address control
    ) external {
        _requirePull(user, control, PullPhases.allowsUser(Lock.phase()));
        SafeERC20.safeTransferFrom(IERC20(token), user, destination, amount);
    }

    /// @inheritdoc IAtlas
    function transferDAppERC20(
        address token,
        address destination,
        uint256 amount,
        address user,
        address control
    ) external {
        _requirePull(user, control, PullPhases.allowsModule(Lock.phase()));
        SafeERC20.safeTransferFrom(IERC20(token), control, destination, amount);
    }

    /// @inheritdoc IAtlas
    function getExecutionEnvironment(
        address user,
        address control
    ) external view returns (address executionEnvironment, uint32 callConfig, bool exists) {
        callConfig = IDAppControl(control).CALL_CONFIG();
        executionEnvironment = _environmentOf(user, control, callConfig);
        exists = executionEnvironment.code.length != 0;
    }

    function _ensureEnvironment(
        address user,
        address control,
        uint32 callConfig
    ) internal returns (address environment) {
        environment = _environmentOf(user, control, callConfig);
        if (environment.code.length != 0) return environment;
        Create2.deploy(0, 0, EnvironmentProxy.creationCode(TEMPLATE, user, control, callConfig));
        emit AtlasEvents.ExecutionEnvironmentCreated(user, environment);
    }

    function _environmentOf(address user, address control, uint32 callConfig) private view returns (address) {
        return Create2.computeAddress(0, keccak256(EnvironmentProxy.creationCode(TEMPLATE, user, control, callConfig)));
    }

    function _requirePull(address user, address control, bool phaseAllows) private view {
        if (msg.sender != Lock.environment()) revert AtlasErrors.InvalidEnvironment();
        if (msg.sender != _environmentOf(user, control, Lock.callConfig())) revert AtlasErrors.EnvironmentMismatch();
        if (!phaseAllows) revert AtlasErrors.InvalidLockState();
    }
}
