// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IKitAtlas, IKitEnvironment, IKitModule} from "./KitInterfaces.sol";

/// @notice What every module should refuse: operations while it is paused, operations that stay valid for long, and
/// operations that spend the bundler's ether. It also has the modifiers for a module's own functions.
/// @dev Inherit it beside `DAppControl`, set `requirePreOps`, and call `_checkOperation` from `_checkUserOperation`.
/// Hooks run by delegatecall in the user's environment, so code for hooks reads settings by calling `_moduleAddress`.
abstract contract ModuleGuards {
    // Sets of `ExecutionPhase`. In preOps and allocateValue only the module's own code acts for the environment.
    uint256 private constant PRE_OPS_OR_ALLOCATE_VALUE = (1 << 1) | (1 << 6);
    uint256 private constant USER_OPERATION = 1 << 2;

    address internal immutable _atlasAddress;
    address internal immutable _moduleAddress = address(this);

    /// @notice Whether the module refuses every operation.
    bool public paused;

    /// @notice How many blocks ahead an operation's deadline may be. At first five minutes of two-second blocks.
    uint256 public maxDeadlineBlocks = 150;

    event Paused(address account);
    event Unpaused(address account);
    event MaxDeadlineBlocksSet(uint256 blocks);

    error NotGovernance();
    error NotOwnMetacall();
    error ModuleIsPaused();
    error NoDeadline();
    error DeadlineTooFar(uint256 deadline, uint256 latest);
    error InvalidMaxDeadline();
    error ValueNotAccepted();

    /// @dev Admits only the module's governance.
    modifier onlyGovernance() {
        _requireGovernance();
        _;
    }

    /// @dev Admits only this module's preOps and allocateValue hooks.
    modifier onlyOwnHook() {
        _requireOwnEnvironment(PRE_OPS_OR_ALLOCATE_VALUE);
        _;
    }

    /// @dev Admits only the user's call of an operation that has passed this module's preOps hook.
    modifier onlyOwnUserCall() {
        _requireOwnEnvironment(USER_OPERATION);
        _;
    }

    constructor(address atlas) {
        _atlasAddress = atlas;
    }

    /// @notice Refuses every operation from now on, including those that are already signed. Claims stay open.
    function pause() external onlyGovernance {
        paused = true;
        emit Paused(msg.sender);
    }

    /// @notice Accepts operations again.
    function unpause() external onlyGovernance {
        paused = false;
        emit Unpaused(msg.sender);
    }

    /// @notice Sets how many blocks ahead a deadline may be. About five minutes of the chain's blocks is right.
    function setMaxDeadlineBlocks(uint256 blocks) external onlyGovernance {
        if (blocks == 0 || blocks > type(uint64).max) revert InvalidMaxDeadline();
        maxDeadlineBlocks = blocks;
        emit MaxDeadlineBlocksSet(blocks);
    }

    /// @notice Reverts unless the module is running, the deadline is near, and any value is the user's own.
    /// @param currentBlock `SafeBlockNumber.get()`, which Atlas measures deadlines by.
    function _checkOperation(
        uint256 deadline,
        uint256 currentBlock,
        uint256 value,
        address user,
        address bundler
    ) internal view {
        ModuleGuards module = ModuleGuards(_moduleAddress);
        if (module.paused()) revert ModuleIsPaused();

        // A metacall that reverts publishes the user's signature, and anyone can use it until the deadline.
        if (deadline == 0) revert NoDeadline();
        uint256 latest = currentBlock + module.maxDeadlineBlocks();
        if (deadline > latest) revert DeadlineTooFar(deadline, latest);

        // The value comes out of the bundler's transaction, and nothing pays it back.
        if (value != 0 && user != bundler) revert ValueNotAccepted();
    }

    function _requireGovernance() private view {
        if (msg.sender != IKitModule(_moduleAddress).getDAppSignatory()) revert NotGovernance();
    }

    function _requireOwnEnvironment(uint256 phases) private view {
        (address environment, , uint8 phase) = IKitAtlas(_atlasAddress).lock();
        if (msg.sender != environment || (phases >> phase) & 1 == 0) revert NotOwnMetacall();
        // Anyone can deploy a module, and its environments are active in the same phases.
        if (IKitEnvironment(environment).getControl() != _moduleAddress) revert NotOwnMetacall();
    }
}
