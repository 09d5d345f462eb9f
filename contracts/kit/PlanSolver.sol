// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IObjectiveModule, IObjectiveSolver} from "../standalone/objective/IObjective.sol";
import {InventorySolver} from "./InventorySolver.sol";

/// @notice A solver for one objective module. Its turn starts with the plan's first step of its own.
/// @dev A user's calls run between the steps, and need not do on chain what they did in a simulation. So a plan says
/// what it may lose and what it must gain. The owner's daily limits hold on top of that.
abstract contract PlanSolver is InventorySolver, IObjectiveSolver {
    struct BalanceFloor {
        address token;
        uint256 balance;
        bool isGain;
    }

    /// @notice The board of the module that this solver works for.
    address public immutable BOARD;

    /// @notice Whether a plan may call a function. Transfers and approvals need no entry.
    mapping(address target => mapping(bytes4 selector => bool)) public isCallAllowed;

    /// @dev Empty between plans.
    BalanceFloor[] private _floors;

    event CallAllowedSet(address indexed target, bytes4 indexed selector, bool allowed);

    error NotTheBoard();
    error CallNotAllowed(address target, bytes4 selector);
    error NoLossLimit(address token);
    error LostTooMuch(address token, uint256 excess);
    error GainedTooLittle(address token, uint256 shortfall);

    /// @param module Trusted to say who signed a plan, and to run steps only inside this solver's turn.
    constructor(address module) {
        BOARD = IObjectiveModule(module).BOARD();
    }

    /// @inheritdoc IObjectiveSolver
    function objectiveStep(address solverOpFrom, bytes calldata data) external {
        if (msg.sender != BOARD) revert NotTheBoard();
        if (!isBidder(solverOpFrom)) revert InvalidCaller();
        _openTurn(0);
        Address.functionCall(address(this), data);
    }

    /// @notice A step: from here to the end of the plan, the balance of `token` may fall by `maxLoss` and no more.
    function limitLoss(address token, uint256 maxLoss) external onlySelf {
        _watch(token);
        _floors.push(BalanceFloor(token, _excess(_held(token), maxLoss), false));
    }

    /// @notice A step: from here to the end of the plan, the balance of `token` must grow by `minGain` or more.
    function requireGain(address token, uint256 minGain) external onlySelf {
        _watch(token);
        _floors.push(BalanceFloor(token, _held(token) + minGain, true));
    }

    /// @notice Lets plans call a function with any arguments, or ends that.
    /// @dev Allow only a function that can take nothing but the value sent and what the plan approved. A lending pool's
    /// `withdraw`, or a function that grants a permission, reaches funds that no limit sees.
    function setCallAllowed(address target, bytes4 selector, bool allowed) external onlyOwner {
        isCallAllowed[target][selector] = allowed;
        emit CallAllowedSet(target, selector, allowed);
    }

    /// @notice Makes a call that a plan chose: a plain payment, a transfer, an approval or a call that the owner allows.
    /// @dev The plan must have set a floor for each token that the call moves or approves.
    function _callForPlan(address to, uint256 value, bytes calldata data) internal {
        if (value > 0) _requireFloor(address(0));
        if (data.length == 0) return _send(address(0), to, value);

        bytes4 selector = bytes4(data);
        if (value == 0 && (selector == IERC20.transfer.selector || selector == IERC20.approve.selector)) {
            _requireFloor(to);
            (address account, uint256 amount) = abi.decode(data[4:], (address, uint256));
            if (selector == IERC20.transfer.selector) _send(to, account, amount);
            else _approve(to, account, amount);
            return;
        }
        if (!isCallAllowed[to][selector]) revert CallNotAllowed(to, selector);
        Address.functionCallWithValue(to, data, value);
    }

    /// @dev Checks the floors once the tip is here and the approvals are gone, and before the bid is paid.
    function _earn(address bidToken, bytes calldata strategy) internal virtual override returns (uint256 earned) {
        earned = super._earn(bidToken, strategy);
        for (uint256 i; i < _floors.length; ++i) {
            BalanceFloor memory floor = _floors[i];
            // A loan from Atlas arrives after the steps, and has to go back.
            uint256 missing = _excess(floor.balance + (floor.token == address(0) ? msg.value : 0), _held(floor.token));
            if (missing == 0) continue;
            if (floor.isGain) revert GainedTooLittle(floor.token, missing);
            revert LostTooMuch(floor.token, missing);
        }
        delete _floors;
    }

    function _requireFloor(address token) private view {
        for (uint256 i; i < _floors.length; ++i) if (_floors[i].token == token) return;
        revert NoLossLimit(token);
    }
}
