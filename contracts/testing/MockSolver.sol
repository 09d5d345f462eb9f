// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {ISolverContract} from "../interfaces/ISolverContract.sol";
import {TestToken} from "./TestToken.sol";
import {TestWETH} from "./TestWETH.sol";

/// @notice A solver for tests, which does what its operation's data says, faults included.
/// @dev It does not inherit `SolverBase`, which exists to make these faults impossible.
contract MockSolver is ISolverContract {
    using SafeERC20 for IERC20;

    enum Fault {
        None,
        Revert,
        Underpay,
        OutOfGas,
        SkipReconcile,
        KeepLoan
    }

    struct Delivery {
        address token; // zero for the native token
        address to; // zero for the execution environment
        uint256 amount;
    }

    struct Call {
        address to;
        uint256 value;
        bytes data;
    }

    struct Plan {
        Fault fault;
        bool inverted;
        uint256 payment; // what it pays, or in an inverted auction takes
        Delivery[] deliveries;
        Call[] calls;
    }

    TestWETH private immutable WETH;
    IAtlas private immutable ATLAS;
    address private immutable OWNER;

    error NotAtlas();
    error NotOwner();
    error RevertedOnRequest();
    error CannotObtain(address token, uint256 amount);

    constructor(TestWETH weth, IAtlas atlas) {
        (WETH, ATLAS, OWNER) = (weth, atlas, msg.sender);
    }

    /// @notice Takes funding, and inverted bids in the native token.
    receive() external payable {}

    /// @inheritdoc ISolverContract
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256,
        bytes calldata solverOpData,
        bytes calldata
    ) external payable {
        if (msg.sender != address(ATLAS)) revert NotAtlas();
        if (solverOpFrom != OWNER) revert NotOwner();
        Plan memory plan = abi.decode(solverOpData, (Plan));
        if (plan.fault == Fault.Revert) revert RevertedOnRequest();
        if (plan.fault == Fault.OutOfGas) _runOutOfGas();

        bool cheat = plan.fault == Fault.Underpay;
        if (plan.inverted) _take(bidToken, executionEnvironment, plan.payment, cheat);
        _work(plan, executionEnvironment);
        if (!plan.inverted) _send(bidToken, executionEnvironment, cheat ? plan.payment - 1 : plan.payment);

        if (plan.fault == Fault.SkipReconcile) return;
        (uint256 gasLiability, uint256 loan) = ATLAS.shortfall();
        uint256 repayment = loan < msg.value ? loan : msg.value;
        ATLAS.reconcile{value: plan.fault == Fault.KeepLoan ? 0 : repayment}(gasLiability);
    }

    function _work(Plan memory plan, address environment) private {
        for (uint256 i; i < plan.deliveries.length; ++i) {
            Delivery memory delivery = plan.deliveries[i];
            _send(delivery.token, delivery.to == address(0) ? environment : delivery.to, delivery.amount);
        }
        for (uint256 i; i < plan.calls.length; ++i) {
            (bool success, bytes memory answer) = plan.calls[i].to.call{value: plan.calls[i].value}(plan.calls[i].data);
            Address.verifyCallResult(success, answer);
        }
    }

    /// @dev A module either sends an inverted bid in preSolver or approves it, and then it is pulled here. A cheat
    /// takes one unit more if it can. Otherwise it leaves the environment with more than it had, which Atlas also refuses.
    function _take(address token, address environment, uint256 amount, bool cheat) private {
        uint256 allowed = token == address(0) ? 0 : IERC20(token).allowance(environment, address(this));
        if (cheat && (allowed <= amount || IERC20(token).balanceOf(environment) <= amount)) {
            _send(token, environment, amount + 1);
        } else if (allowed > 0) {
            IERC20(token).safeTransferFrom(environment, address(this), cheat ? amount + 1 : amount);
        }
    }

    function _send(address token, address to, uint256 amount) private {
        if (amount == 0) return;
        if (token == address(0)) return Address.sendValue(payable(to), amount);
        uint256 held = IERC20(token).balanceOf(address(this));
        if (held < amount) _obtain(token, amount - held);
        IERC20(token).safeTransfer(to, amount);
    }

    function _obtain(address token, uint256 amount) private {
        if (token == address(WETH)) return WETH.deposit{value: amount}();
        try TestToken(token).mint(address(this), amount) {} catch {
            revert CannotObtain(token, amount);
        }
    }

    function _runOutOfGas() private pure {
        // Memory this far out costs more gas than exists, which is quicker than a loop.
        assembly {
            return(0xffffffff, 1)
        }
    }
}
