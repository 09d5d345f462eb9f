// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ObjectiveSolverBase} from "@atlas/objective/ObjectiveSolverBase.sol";
import {Plan} from "@atlas/objective/ObjectiveTypes.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @title Scheduler
/// @notice Solves the objectives of one module. Its steps are calls that its owner puts in the plan.
/// @dev A user's calls run between those steps, and need not do on chain what they did in a simulation. So a plan
/// starts with `limitLoss` for each token that its steps put at risk, and fails if more than that is gone at the end.
contract Scheduler is ObjectiveSolverBase {
    struct Floor {
        address token;
        uint256 balance;
    }

    /// @dev Empty between plans.
    Floor[] private _floors;

    error NotAContract();
    error OnlyOwner();
    error OnlySelf();
    error ZeroRecipient();
    error NoLossLimit();
    error LostTooMuch(address token, uint256 excess);

    /// @dev Reached only through `objectiveStep` and `atlasSolverCall`, which admit only the owner's operations.
    modifier onlySelf() {
        if (msg.sender != address(this)) revert OnlySelf();
        _;
    }

    modifier onlyOwner() {
        if (msg.sender != _owner) revert OnlyOwner();
        _;
    }

    /// @notice The deployer becomes the owner, who signs the operations and holds the bond.
    constructor(address weth, address atlas, address module) ObjectiveSolverBase(weth, atlas, msg.sender, module) {
        if (weth.code.length == 0 || atlas.code.length == 0) revert NotAContract();
    }

    /// @notice Takes the native token. Keep it empty: WETH pays out with 2,300 gas.
    receive() external payable {}

    /// @notice A step: from here to the end of the plan, the balance of `token` may fall by `most` and no more.
    function limitLoss(address token, uint256 most) external onlySelf {
        uint256 held = _held(token);
        _floors.push(Floor(token, held > most ? held - most : 0));
    }

    /// @notice A step: makes a call from this contract. With no data, it only sends `value`.
    function act(address payable to, uint256 value, bytes calldata data) external onlySelf {
        // Your logic goes here, and in further steps like this one. Give each of them `onlySelf`, and have every
        // callback check its caller.
        if (_floors.length == 0) revert NoLossLimit();
        if (data.length == 0) Address.sendValue(to, value);
        else Address.functionCallWithValue(to, data, value);
    }

    /// @notice `solverOp.data` is a call to this function, and the module takes the plan from there.
    /// @dev It runs once the plan is done and the tip is here. `SolverBase` then pays the bid from what is here.
    function solve(Plan calldata) external payable onlySelf {
        for (uint256 i; i < _floors.length; ++i) {
            Floor memory floor = _floors[i];
            // A loan from Atlas arrives with this call, and goes back after it.
            uint256 held = _held(floor.token) - (floor.token == address(0) ? msg.value : 0);
            if (held < floor.balance) revert LostTooMuch(floor.token, floor.balance - held);
        }
        delete _floors;
    }

    /// @notice Sends out a token, or the native token for address zero.
    function withdraw(address token, address payable to, uint256 amount) external onlyOwner {
        if (to == address(0)) revert ZeroRecipient();
        if (token == address(0)) Address.sendValue(to, amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    function _held(address token) private view returns (uint256) {
        return token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this));
    }
}
