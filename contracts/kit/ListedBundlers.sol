// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ModuleGuards} from "./ModuleGuards.sol";

/// @notice A list of who may send the module's metacalls. Atlas has none: anyone may bundle what an auctioneer signed
/// without naming a bundler, and before 1.6.4 a bundler may name itself auctioneer.
abstract contract ListedBundlers is ModuleGuards {
    /// @notice Who may send a metacall.
    mapping(address account => bool) public isBundler;

    event BundlerSet(address indexed account, bool allowed);

    error UnlistedBundler(address account);

    /// @notice Lets an account bundle, or stops it.
    function setBundler(address account, bool allowed) external onlyGovernance {
        isBundler[account] = allowed;
        emit BundlerSet(account, allowed);
    }

    /// @notice For preOps: refuses a bundler that is not listed. Pass `_bundler()` and `_simulation()`.
    function _requireListedBundler(address bundler, bool simulation) internal view {
        // A simulation of the user operation alone has no bundler yet.
        if (simulation && bundler == address(0)) return;
        if (!ListedBundlers(_moduleAddress).isBundler(bundler)) revert UnlistedBundler(bundler);
    }
}
