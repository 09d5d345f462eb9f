// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {UserCalls} from "hardhat-atlas/contracts/standalone/objective/UserCalls.sol";
import {DAppControl} from "../dapp/DAppControl.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {CallConfig} from "../types/ConfigTypes.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {IObjectiveModule} from "./IObjective.sol";
import {ObjectiveBoard} from "./ObjectiveBoard.sol";
// A whole-file import of this file brings these names along.
// solhint-disable-next-line no-unused-import
import {NO_CALL, Objective, ObjectiveCall, Policy, TokenAmount} from "./ObjectiveTypes.sol";

/// @notice The base of a module whose users sign calls and whose solvers choose the schedule.
/// @dev The plan runs in preSolver: Atlas undoes that with a failed solver, and measures the bid after it. The tracked
/// data is the ABI-encoded objective. A module adds `_allocateValueCall`, which must end with `_returnEverything`.
abstract contract ObjectiveControl is DAppControl, IObjectiveModule {
    /// @inheritdoc IObjectiveModule
    address public immutable BOARD;

    mapping(bytes32 appId => Policy) private _policies;

    event PolicySet(bytes32 indexed appId, Policy policy);

    error UnsafeFlags();
    error NotAnObjective();
    error ValueNotAccepted();
    // `UserCalls` raises the next six. They are declared here too, for derived contracts that name them.
    error ForbiddenTarget(uint256 call, address to);
    error UnknownDependency(uint256 call, uint256 dependency);
    error NativeNotPullable();
    error TooLittleGas(uint256 step, uint256 call);
    error UserCallFailed(uint256 step, uint256 call, bytes reason);
    error NoCodeAtTarget(uint256 step, uint256 call);
    error MinimumNotMet(address token, uint256 amount, uint256 minimum);

    /// @dev A delegated user call or a trusted hash would void the checks here, as would a hook that does not run.
    /// With several winners, each would run the calls, and an inverted bid would be taken from the user's funds.
    constructor(
        address atlas,
        address initialGovernance,
        CallConfig memory config
    ) DAppControl(atlas, initialGovernance, config) {
        bool hooked = config.requirePreOps && config.requirePreSolver && config.requirePostSolver;
        if (!hooked || !config.trackPreOpsReturnData || config.delegateUser || config.trustedOpHash)
            revert UnsafeFlags();
        if (config.multipleSuccessfulSolvers || config.invertBidValue) revert UnsafeFlags();
        BOARD = address(new ObjectiveBoard(atlas));
    }

    /// @notice Sets an app's approvers and validator. Only governance may call. It applies to objectives that are
    /// already signed, but not to a plan that has begun.
    function setPolicy(bytes32 appId, Policy memory policy) external mustBeCalled {
        if (msg.sender != governance) revert AtlasErrors.OnlyGovernance();
        _policies[appId] = policy;
        emit PolicySet(appId, policy);
    }

    /// @notice The user's call. It only carries the objective, under the user's signature; the hooks do the work.
    function pursue(Objective calldata) external pure {}

    /// @inheritdoc IObjectiveModule
    function policyOf(bytes32 appId) external view mustBeCalled returns (Policy memory) {
        return _policies[appId];
    }

    /// @dev Refuses a bad objective before any solver can be charged for it.
    function _preOpsCall(UserOperation calldata userOp) internal override returns (bytes memory tracked) {
        if (userOp.dapp != CONTROL || bytes4(userOp.data) != this.pursue.selector) revert NotAnObjective();
        // The bundler puts up the value, not the user.
        if (userOp.value != 0) revert ValueNotAccepted();
        tracked = userOp.data[4:];
        Objective memory objective = _decode(tracked);

        UserCalls.check(objective, [ATLAS, ATLAS_VERIFICATION, CONTROL, BOARD, address(this)]);
        // What is here already is the user's: no plan may spend it, or count it towards a minimum.
        _sweepAll(objective);
    }

    /// @dev Runs the plan.
    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata tracked) internal override {
        Objective memory objective = _decode(tracked);
        bytes calldata plan = solverOp.data[4:];
        ObjectiveBoard(BOARD).open(
            tracked,
            plan,
            ObjectiveBoard.Parties(solverOp.userOpHash, _user(), solverOp.solver, solverOp.from)
        );
        for (uint256 i; i < objective.spend.length; ++i) _pull(objective.spend[i], address(this));
        UserCalls.run(ObjectiveBoard(BOARD), objective.calls);
        ObjectiveBoard(BOARD).close(tracked, plan);
        _pull(objective.tip, solverOp.solver);
    }

    /// @dev Fails a solver that leaves too little, so that the next one gets its turn.
    function _postSolverCall(SolverOperation calldata, bytes calldata tracked) internal view override {
        TokenAmount[] memory minimums = _decode(tracked).minimums;
        for (uint256 i; i < minimums.length; ++i) {
            _checkMinimum(minimums[i], _balance(minimums[i].token, address(this)));
        }
    }

    /// @notice Sends the user all that the environment holds of the objective's tokens, the bid token and the native
    /// token. Reverts if the objective was solved and less than a minimum arrives.
    function _returnEverything(bool solved, address bidToken, bytes calldata tracked) internal {
        Objective memory objective = _decode(tracked);
        for (uint256 i; solved && i < objective.minimums.length; ++i) {
            address token = objective.minimums[i].token;
            // An ERC-20 may take a fee on the way, and a contract may pass the native token on at once.
            uint256 before = token == address(0) ? 0 : _balance(token, _user());
            uint256 sent = _sweep(token);
            _checkMinimum(objective.minimums[i], token == address(0) ? sent : _balance(token, _user()) - before);
        }
        _sweep(bidToken);
        _sweepAll(objective);
    }

    /// @notice The objective in a hook's tracked data.
    /// @dev Into memory: offsets in calldata could point past the objective, at bytes that the solver chose.
    function _decode(bytes memory tracked) internal pure returns (Objective memory) {
        return abi.decode(tracked, (Objective));
    }

    function _pull(TokenAmount memory funds, address to) private {
        if (funds.amount != 0) _transferUserERC20(funds.token, to, funds.amount);
    }

    function _sweepAll(Objective memory objective) private {
        for (uint256 i; i < objective.spend.length; ++i) _sweep(objective.spend[i].token);
        for (uint256 i; i < objective.minimums.length; ++i) _sweep(objective.minimums[i].token);
        // Listed or not: Atlas takes the native balance that is left.
        _sweep(address(0));
    }

    function _sweep(address token) private returns (uint256 amount) {
        amount = _balance(token, address(this));
        if (amount == 0) return 0;
        if (token == address(0)) Address.sendValue(payable(_user()), amount);
        else SafeERC20.safeTransfer(IERC20(token), _user(), amount);
    }

    function _balance(address token, address account) private view returns (uint256) {
        return token == address(0) ? account.balance : IERC20(token).balanceOf(account);
    }

    function _checkMinimum(TokenAmount memory minimum, uint256 amount) private pure {
        if (amount < minimum.amount) revert MinimumNotMet(minimum.token, amount, minimum.amount);
    }
}
