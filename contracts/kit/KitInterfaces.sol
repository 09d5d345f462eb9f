// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

// The kit declares what it calls, because importing a base would tie it to one set of bases.

/// @notice What the kit calls on Atlas.
interface IKitAtlas {
    /// @notice Moves a user's tokens, for the active environment.
    function transferUserERC20(address token, address to, uint256 amount, address user, address control) external;

    /// @notice The verification contract.
    function VERIFICATION() external view returns (address);

    /// @notice The environment, flags and `ExecutionPhase` of the running metacall.
    function lock() external view returns (address environment, uint32 callConfig, uint8 phase);
}

/// @notice What the kit calls on an execution environment.
interface IKitEnvironment {
    /// @notice The module that the environment belongs to.
    function getControl() external view returns (address);
}

/// @notice What the kit calls on the `DAppControl` that it is mixed into.
interface IKitModule {
    /// @notice The module's governance.
    function getDAppSignatory() external view returns (address);
}
