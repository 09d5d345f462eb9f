// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {IObjectiveModule} from "../standalone/objective/IObjective.sol";
import {ObjectiveBoard} from "../standalone/objective/ObjectiveBoard.sol";
import {Objective, Policy, TokenAmount} from "../standalone/objective/ObjectiveTypes.sol";
import {UserCalls} from "../standalone/objective/UserCalls.sol";
import {Deliveries} from "./Deliveries.sol";
import {IKitAtlas} from "./KitInterfaces.sol";

/// @notice The hooks of a module whose users sign calls and whose solvers choose the schedule. It needs Cancun.
/// @dev The plan runs in preSolver: Atlas undoes that with a failed solver, and measures the bid after it. The tracked
/// data is the ABI-encoded objective. Needs the three optional hooks and `trackPreOpsReturnData`, and must not have
/// `delegateUser`, `trustedOpHash`, `invertBidValue` or `multipleSuccessfulSolvers`.
abstract contract ObjectiveRunner is Deliveries, IObjectiveModule {
    /// @inheritdoc IObjectiveModule
    address public immutable BOARD;

    mapping(bytes32 appId => Policy) private _policies;

    event PolicySet(bytes32 indexed appId, Policy policy);

    error NotAnObjective();
    error MinimumNotMet(address token, uint256 amount, uint256 minimum);

    constructor() {
        BOARD = address(new ObjectiveBoard(_atlasAddress));
    }

    /// @notice Sets an app's approvers and validator. It applies to objectives that are already signed, but not to a
    /// plan that has begun.
    function setPolicy(bytes32 appId, Policy memory policy) external onlyGovernance {
        _policies[appId] = policy;
        emit PolicySet(appId, policy);
    }

    /// @notice The user's call. It only carries the objective, under the user's signature; the hooks do the work.
    function pursue(Objective calldata) external pure {}

    /// @inheritdoc IObjectiveModule
    function policyOf(bytes32 appId) external view returns (Policy memory) {
        return _policies[appId];
    }

    /// @notice For preOps: refuses a bad objective before any solver can be charged for it. Returns the tracked data.
    function _acceptObjective(address user, address target, bytes calldata data) internal returns (bytes calldata) {
        if (target != _moduleAddress || bytes4(data) != this.pursue.selector) revert NotAnObjective();
        bytes calldata tracked = data[4:];
        ObjectiveBoard(BOARD).checkObjective(tracked);
        // What is here already is the user's: no plan may spend it, or count it towards a minimum.
        _returnListed(user, _decode(tracked));
        return tracked;
    }

    /// @notice For preSolver: runs the plan that is the first argument of the call in `solverData`, and pays the tip.
    function _runPlan(
        ObjectiveBoard.Parties memory parties,
        bytes calldata solverData,
        bytes calldata tracked
    ) internal {
        Objective memory objective = _decode(tracked);
        bytes calldata plan = solverData[4:];
        ObjectiveBoard(BOARD).open(tracked, plan, parties);
        for (uint256 i; i < objective.spend.length; ++i) _pull(parties.user, objective.spend[i], address(this));
        UserCalls.run(ObjectiveBoard(BOARD), objective.calls);
        ObjectiveBoard(BOARD).close(tracked, plan);
        _pull(parties.user, objective.tip, parties.solver);
    }

    /// @notice For postSolver: fails a solver after whom a minimum would not reach the user.
    function _requireMinimums(address user, bytes calldata tracked) internal {
        TokenAmount[] memory minimums = _decode(tracked).minimums;
        for (uint256 i; i < minimums.length; ++i) {
            TokenAmount memory minimum = minimums[i];
            if (minimum.amount != 0) _requireDelivery(user, minimum.token, 0, minimum.amount);
        }
    }

    /// @notice For the end of allocateValue: gives the user all that the environment holds of the objective's tokens,
    /// the bid token and the native token. Reverts if the objective was solved and less than a minimum arrives.
    function _returnEverything(address user, bool solved, address bidToken, bytes calldata tracked) internal {
        Objective memory objective = _decode(tracked);
        for (uint256 i; solved && i < objective.minimums.length; ++i) {
            TokenAmount memory minimum = objective.minimums[i];
            if (minimum.amount != 0) _deliver(user, minimum.token, 0, minimum.amount);
        }
        _returnFunds(user, bidToken);
        _returnListed(user, objective);
    }

    function _requireMinimum(address token, uint256 delivered, uint256 minimum) internal pure override {
        if (delivered < minimum) revert MinimumNotMet(token, delivered, minimum);
    }

    /// @notice The objective in a hook's tracked data.
    /// @dev Into memory: offsets in calldata could point past the objective, at bytes that the solver chose.
    function _decode(bytes memory tracked) internal pure returns (Objective memory) {
        return abi.decode(tracked, (Objective));
    }

    function _pull(address user, TokenAmount memory funds, address to) private {
        if (funds.amount == 0) return;
        IKitAtlas(_atlasAddress).transferUserERC20(funds.token, to, funds.amount, user, _moduleAddress);
    }

    function _returnListed(address user, Objective memory objective) private {
        for (uint256 i; i < objective.spend.length; ++i) _returnFunds(user, objective.spend[i].token);
        for (uint256 i; i < objective.minimums.length; ++i) _returnFunds(user, objective.minimums[i].token);
        _returnFunds(user, address(0));
    }
}
