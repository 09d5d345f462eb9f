// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {HookGuards} from "../libraries/HookGuards.sol";
import {PullPhases} from "../libraries/PullPhases.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {ExecutionPhase} from "../types/LockTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {TrailerReader} from "./TrailerReader.sol";

/// @notice What code that runs in an execution environment can ask of Atlas: loans, contributions and token pulls.
abstract contract ExecutionBase is TrailerReader {
    /// @notice The Atlas that this code answers to.
    address public immutable ATLAS;

    /// @notice The address that holds this code. Under delegatecall, `address(this)` is the environment.
    address public immutable SOURCE;

    /// @dev For code that must run in an environment, on a call from Atlas.
    modifier onlyAtlasEnvironment() {
        HookGuards.requireEnvironment(SOURCE, ATLAS);
        _;
    }

    /// @dev Refuses an operation for another module, or one whose solver is the module or the environment.
    modifier validSolver(SolverOperation calldata solverOp) {
        HookGuards.requireSolver(solverOp, _control());
        _;
    }

    constructor(address atlas) {
        ATLAS = atlas;
        SOURCE = address(this);
    }

    /// @notice Sends native tokens to Atlas, to repay a loan or to pay towards gas.
    function _contributeToAtlas(uint256 amount) internal {
        if (amount > address(this).balance) revert AtlasErrors.InsufficientLocalFunds();
        IAtlas(ATLAS).contribute{value: amount}();
    }

    /// @notice Borrows native tokens from Atlas. The metacall reverts unless they are repaid before it ends.
    function _borrowFromAtlas(uint256 amount) internal {
        IAtlas(ATLAS).borrow(amount);
    }

    /// @notice Moves the user's tokens, on the approval that the user gave Atlas. Not possible in allocateValue.
    function _transferUserERC20(address token, address destination, uint256 amount) internal {
        IAtlas(ATLAS).transferUserERC20(token, destination, amount, _user(), _control());
    }

    /// @notice Moves the module's tokens, on the approval that the module gave Atlas. Not possible in the user's call.
    function _transferDAppERC20(address token, address destination, uint256 amount) internal {
        IAtlas(ATLAS).transferDAppERC20(token, destination, amount, _user(), _control());
    }

    /// @notice Pulls the user's tokens into the environment and lets `destination` spend them.
    /// @dev Does nothing for a zero token or amount.
    function _getAndApproveUserERC20(address token, uint256 amount, address destination) internal {
        if (token == address(0) || amount == 0) return;
        _transferUserERC20(token, address(this), amount);
        SafeERC20.forceApprove(IERC20(token), destination, amount);
    }

    /// @notice Whether `amount` could be pulled from `source`, the user or the module, in that phase.
    function _availableFundsERC20(
        address token,
        address source,
        uint256 amount,
        ExecutionPhase phase
    ) internal view returns (bool) {
        bool reachable =
            source == _user() ? PullPhases.allowsUser(phase) : source == _control() && PullPhases.allowsModule(phase);
        return
            reachable && IERC20(token).balanceOf(source) >= amount && IERC20(token).allowance(source, ATLAS) >= amount;
    }

    /// @notice The environment of the running metacall, or zero outside one.
    function _activeEnvironment() internal view returns (address environment) {
        (environment, , ) = IAtlas(ATLAS).lock();
    }
}
