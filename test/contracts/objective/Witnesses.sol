// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IApproverAfter, IApproverBefore, IObjectiveBoard} from "../../../contracts/objective/IObjective.sol";
import {ObjectiveControl} from "../../../contracts/objective/ObjectiveControl.sol";
import {Objective, ObjectiveRun, Plan} from "../../../contracts/objective/ObjectiveTypes.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice A target that does as it is told, and logs what it saw.
contract Witness {
    event Saw(address caller, bool ok, bytes answer);

    error Refused(uint256 code);

    /// @notice Makes a call, and logs its answer or its revert.
    function attempt(address to, bytes calldata data) public {
        (bool ok, bytes memory answer) = to.call(data);
        emit Saw(msg.sender, ok, answer);
    }

    /// @notice Makes several calls in one transaction.
    function attemptAll(address[] calldata to, bytes[] calldata data) external {
        for (uint256 i; i < to.length; ++i) attempt(to[i], data[i]);
    }

    /// @notice Makes a call, and passes its revert on.
    function relay(address to, bytes calldata data) external {
        Address.functionCall(to, data);
    }

    /// @notice Returns exactly `data`, unwrapped.
    function echo(bytes memory data) external pure {
        assembly {
            return(add(data, 32), mload(data))
        }
    }

    function refuse(uint256 code) external pure {
        revert Refused(code);
    }

    function refuseAtLength(uint256 length) external pure {
        bytes memory data = abi.encodePacked(abi.encodeWithSelector(Refused.selector, length), new bytes(length));
        assembly {
            revert(add(data, 32), mload(data))
        }
    }

    function logGas() external {
        emit Saw(msg.sender, true, abi.encode(gasleft()));
    }
}

/// @notice Both approvers, and an ERC-1271 validator that accepts one digest.
contract Judge is IApproverBefore, IApproverAfter {
    IObjectiveBoard private immutable BOARD;
    bool private immutable VERDICT;
    bytes32 private _accepted;

    event Judged(ObjectiveRun run, uint256 calls, uint256 steps, bytes[] returned);

    constructor(IObjectiveBoard board, bool verdict) {
        (BOARD, VERDICT) = (board, verdict);
    }

    function accept(bytes32 digest) external {
        _accepted = digest;
    }

    function approveBefore(Objective calldata objective, Plan calldata plan) external returns (bool) {
        emit Judged(BOARD.currentRun(), objective.calls.length, plan.steps.length, new bytes[](0));
        return VERDICT;
    }

    function approveAfter(
        Objective calldata objective,
        Plan calldata plan,
        bytes[] calldata returned
    ) external returns (bool) {
        emit Judged(BOARD.currentRun(), objective.calls.length, plan.steps.length, returned);
        return VERDICT;
    }

    function isValidSignature(bytes32 digest, bytes calldata) external view returns (bytes4) {
        return digest == _accepted ? this.isValidSignature.selector : bytes4(0);
    }
}

/// @notice An objective module with any flags.
contract FlaggedObjectiveModule is ObjectiveControl {
    constructor(address atlas, CallConfig memory config) ObjectiveControl(atlas, msg.sender, config) {}

    function getBidFormat(UserOperation calldata) public pure override returns (address) {}

    function getBidValue(SolverOperation calldata) public pure override returns (uint256) {}

    function _allocateValueCall(bool solved, address bidToken, uint256, bytes calldata tracked) internal override {
        _returnEverything(solved, bidToken, tracked);
    }
}
