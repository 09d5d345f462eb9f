// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IRouteExecutor} from "../interfaces/IRouteExecutor.sol";
import {DirectTurns} from "./DirectTurns.sol";
import {ExpectedCallback} from "./ExpectedCallback.sol";
import {RouteExecutorCode} from "./RouteExecutorCode.sol";
import {SolverUpkeep} from "./SolverUpkeep.sol";

/// @notice What a liquidator needs on any market: steps that fail one by one, and swaps along routes from `encodeRoute`.
abstract contract BatchLiquidator is DirectTurns, SolverUpkeep, ExpectedCallback {
    /// @notice A position, and the most of its debt to repay, in the debt token.
    struct Target {
        address borrower;
        uint256 limit;
    }

    /// @notice Swaps in every kind of pool. It holds only what one swap sends it.
    IRouteExecutor public immutable EXECUTOR = RouteExecutorCode.deploy();

    event StepSkipped(uint256 index, bytes reason);
    event PositionSkipped(address indexed borrower, bytes reason);

    error NothingToLiquidate();
    error NothingToSell();

    /// @notice The strategy: makes each call on this contract. One that reverts is undone, and the others go on.
    /// @dev If all revert, so does this, with the reason of the first.
    function runSteps(bytes[] calldata steps) external onlySelf {
        bool anyRan;
        bytes memory firstReason;
        for (uint256 i; i < steps.length; ++i) {
            (bool ran, bytes memory reason) = address(this).call(steps[i]);
            if (ran) anyRan = true;
            else emit StepSkipped(i, reason);
            if (i == 0) firstReason = reason;
        }
        Address.verifyCallResult(anyRan, firstReason);
    }

    /// @notice A step: sells for WETH all that this turn has gained of a token.
    /// @dev It sets no least output. The bid and the signed minimum profit bound the turn as a whole.
    function sellGain(address token, bytes memory route) external onlySelf {
        uint256 gain = _gain(token);
        if (gain == 0) revert NothingToSell();
        _swap(route, token, gain, WETH_ADDRESS, 0);
    }

    /// @notice Gets `owed` of `to` for at most `amount` of `from`, or reverts. For WETH it sells the whole amount, since
    /// the profit should end up there. For any other token it buys exactly what is owed.
    function _swap(bytes memory route, address from, uint256 amount, address to, uint256 owed) internal {
        if (from == to) return;
        _send(from, address(EXECUTOR), amount);
        if (to == WETH_ADDRESS) EXECUTOR.sell(route, from, amount, to, owed);
        else EXECUTOR.buy(route, from, amount, to, owed);
    }
}
