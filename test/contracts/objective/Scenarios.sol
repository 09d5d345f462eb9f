// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {ObjectiveTarget} from "../../../contracts/objective/ObjectiveTarget.sol";
import {Objective, ObjectiveCall, TokenAmount} from "../../../contracts/objective/ObjectiveTypes.sol";
import {TestRouter} from "../../../contracts/testing/TestRouter.sol";

/// @notice Hands out goods on credit. The partner that a hint names gets what the buyer pays.
contract Checkout is ObjectiveTarget {
    IERC20 private immutable GOODS;
    IERC20 private immutable MONEY;
    address private _partner;
    uint256 public debt;

    constructor(address module, bytes32 appId, IERC20 goods, IERC20 money) ObjectiveTarget(module, appId) {
        (GOODS, MONEY) = (goods, money);
    }

    function buy(uint256 count) external onlyUserCall {
        _demandLater(address(this), 0, abi.encodeCall(this.settle, ()));
        _partner = abi.decode(_hint("partner"), (address));
        debt += 3 * count;
        GOODS.transfer(msg.sender, count);
    }

    function settle() external {
        if (debt > 0) MONEY.transferFrom(msg.sender, _partner, debt);
        debt = 0;
    }
}

/// @notice Swaps at any price, as long as a later call compares the price with par.
contract GuardedSwap is ObjectiveTarget {
    TestRouter private immutable ROUTER;
    uint256 private _sold;
    uint256 private _bought;

    error TooMuchSlippage();

    constructor(address module, bytes32 appId, TestRouter router) ObjectiveTarget(module, appId) {
        ROUTER = router;
    }

    function swap(address[] calldata path, uint256 amount) external onlyUserCall {
        _demandLater(address(this), 0, abi.encodeCall(this.checkSlippage, ()));
        IERC20(path[0]).transferFrom(msg.sender, address(this), amount);
        IERC20(path[0]).approve(address(ROUTER), amount);
        _sold += amount;
        _bought += ROUTER.swapExactTokensForTokens(amount, 0, path, msg.sender, block.timestamp)[1];
    }

    function checkSlippage() external {
        if (100 * _bought < 99 * _sold) revert TooMuchSlippage();
        (_sold, _bought) = (0, 0);
    }
}

/// @notice Checks a square root that the solver worked out, and lets an earlier call use it.
contract Roots is ObjectiveTarget {
    uint256 public kept;

    error NotTheRoot();

    constructor(address module, bytes32 appId) ObjectiveTarget(module, appId) {}

    function keepResultOf(uint256 call) external onlyUserCall {
        kept = abi.decode(_exposedReturn(call), (uint256));
    }

    function verify(uint256 square) external view returns (uint256 root) {
        root = abi.decode(_hint("root"), (uint256));
        if (root * root > square || (root + 1) * (root + 1) <= square) revert NotTheRoot();
    }
}

/// @notice Pays out a list that the app's validator signed.
contract Disburser is ObjectiveTarget {
    IERC20 private immutable TOKEN;

    constructor(address module, bytes32 appId, IERC20 token) ObjectiveTarget(module, appId) {
        TOKEN = token;
    }

    function disburse() external onlyUserCall {
        (address[] memory to, uint256[] memory amounts) = abi.decode(_validatedHint("payouts"), (address[], uint256[]));
        for (uint256 i; i < to.length; ++i) TOKEN.transfer(to[i], amounts[i]);
    }
}

/// @notice Takes a fee once a day, and announces the objective that pays the next.
contract Subscription is ObjectiveTarget {
    uint256 private constant FEE = 10;
    IERC20 private immutable TOKEN;
    mapping(address user => uint256) public rounds;
    mapping(address user => uint256) private _due;

    event Successor(address indexed user, uint256 due, Objective objective);

    error NotDue();

    constructor(address module, bytes32 appId, IERC20 token) ObjectiveTarget(module, appId) {
        TOKEN = token;
    }

    function renew(uint256 round) external onlyUserCall {
        address user = _run().user;
        if (round != rounds[user]++ || block.timestamp < _due[user]) revert NotDue();
        _due[user] = block.timestamp + 1 days;
        TOKEN.transferFrom(msg.sender, address(this), FEE);
        emit Successor(user, _due[user], objectiveFor(round + 1));
    }

    function objectiveFor(uint256 round) public view returns (Objective memory objective) {
        objective.appId = APP_ID;
        objective.spend = new TokenAmount[](1);
        objective.spend[0] = TokenAmount(address(TOKEN), FEE);
        objective.calls = new ObjectiveCall[](2);
        (ObjectiveCall memory first, ObjectiveCall memory second) = (objective.calls[0], objective.calls[1]);
        (first.to, first.gas) = (address(TOKEN), 100_000);
        first.data = abi.encodeCall(IERC20.approve, (address(this), FEE));
        (second.to, second.gas, second.dependsOn) = (address(this), 300_000, new uint256[](1));
        second.data = abi.encodeCall(this.renew, (round));
    }
}
