// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {SignatureChecker} from "@openzeppelin/contracts/utils/cryptography/SignatureChecker.sol";
import {NO_CALL, ObjectiveCall, Plan} from "./ObjectiveTypes.sol";

/// @notice What can be told of a plan before it runs.
library PlanRules {
    bytes32 private constant DOMAIN_TYPE = keccak256(
        "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
    );
    bytes32 private constant HINTS_TYPE = keccak256(
        "Hints(bytes32 userOpHash,Hint[] hints)Hint(string key,bytes value)"
    );
    bytes32 private constant HINT_TYPE = keccak256("Hint(string key,bytes value)");

    error MalformedStep(uint256 step);
    error CallRepeated(uint256 step, uint256 call);
    error DependencyNotMet(uint256 step, uint256 call, uint256 dependency);
    error CallDropped(uint256 call);
    error ClaimWithoutCall(uint256 call);
    error HintsNotValidated(address validator);

    /// @notice Each call runs at most once, after those that it depends on, and only a skippable one is left out.
    /// Every claim is about a call that runs, since no other would be checked.
    function checkSchedule(ObjectiveCall[] memory calls, Plan memory plan) internal pure {
        bool[] memory ran = new bool[](calls.length);
        for (uint256 step; step < plan.steps.length; ++step) {
            uint256 call = plan.steps[step].call;
            if (call == NO_CALL) continue;
            if (call >= calls.length || plan.steps[step].data.length != 0) revert MalformedStep(step);
            if (ran[call]) revert CallRepeated(step, call);
            uint256[] memory needed = calls[call].dependsOn;
            for (uint256 i; i < needed.length; ++i) {
                if (!ran[needed[i]]) revert DependencyNotMet(step, call, needed[i]);
            }
            ran[call] = true;
        }
        for (uint256 call; call < calls.length; ++call) {
            if (!ran[call] && !calls[call].skippable) revert CallDropped(call);
        }
        for (uint256 i; i < plan.claims.length; ++i) {
            uint256 call = plan.claims[i].call;
            if (call >= calls.length || !ran[call]) revert ClaimWithoutCall(call);
        }
    }

    /// @notice The validator, a key or an ERC-1271 contract, signed these hints for this chain, module and operation.
    /// @dev The operation's hash covers the objective, its user and its nonce, so a signature serves one run.
    function checkHints(Plan memory plan, address validator, address module, bytes32 userOpHash) internal view {
        bytes32[] memory hashes = new bytes32[](plan.hints.length);
        for (uint256 i; i < hashes.length; ++i) {
            bytes32 key = keccak256(bytes(plan.hints[i].key));
            hashes[i] = keccak256(abi.encode(HINT_TYPE, key, keccak256(plan.hints[i].value)));
        }
        bytes32 message = keccak256(abi.encode(HINTS_TYPE, userOpHash, keccak256(abi.encodePacked(hashes))));
        // OpenZeppelin's EIP712 would name the board as the verifier, and not the module.
        bytes32 domain = keccak256(
            abi.encode(DOMAIN_TYPE, keccak256("AtlasObjective"), keccak256("1"), block.chainid, module)
        );
        bytes32 digest = keccak256(abi.encodePacked(hex"1901", domain, message));
        if (!SignatureChecker.isValidSignatureNow(validator, digest, plan.validatorSignature)) {
            revert HintsNotValidated(validator);
        }
    }
}
