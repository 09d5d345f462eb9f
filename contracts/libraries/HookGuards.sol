// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";

/// @notice The checks behind the bases' modifiers.
/// @dev In a library, each is compiled once however often it is used, and takes no name that a module might want.
library HookGuards {
    /// @notice The code at `source` is running in an environment, on a call from Atlas.
    function requireEnvironment(address source, address atlas) internal view {
        if (address(this) == source) revert AtlasErrors.MustBeDelegatecalled();
        if (msg.sender != atlas) revert AtlasErrors.OnlyAtlas();
    }

    /// @notice The code at `source` is running on its own storage.
    function requireDirectCall(address source) internal view {
        if (address(this) != source) revert AtlasErrors.NoDelegatecall();
    }

    /// @notice The environment belongs to this module.
    function requireControl(address inTrailer, address control) internal pure {
        if (inTrailer != control) revert AtlasErrors.InvalidControl();
    }

    /// @notice The operation is for this module, and would not have Atlas call the module or the environment.
    function requireSolver(SolverOperation calldata solverOp, address control) internal view {
        address solver = solverOp.solver;
        if (solver == control || solver == address(this)) revert AtlasErrors.InvalidSolver();
        if (solverOp.control != control) revert AtlasErrors.AlteredControl();
    }

    /// @notice Atlas itself is in this phase. The trailer will not do: a delegated user call can forge one.
    function requirePhase(address atlas, ExecutionPhase phase) internal view {
        bytes4 selector = IAtlas.lock.selector;
        uint256 wanted = uint256(phase);
        bool matches;
        // Every hook pays for this call, and Solidity would decode and check two values that are not needed.
        assembly ("memory-safe") {
            let answer := mload(0x40)
            mstore(answer, selector)
            let ok := staticcall(gas(), atlas, answer, 4, answer, 96)
            matches := and(and(ok, gt(returndatasize(), 95)), eq(mload(add(answer, 64)), wanted))
        }
        if (!matches) revert AtlasErrors.WrongPhase();
    }
}
