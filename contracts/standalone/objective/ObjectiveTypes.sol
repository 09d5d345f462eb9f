// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @dev In place of a call's index, where a step is not a user's call.
uint256 constant NO_CALL = type(uint256).max;

/// @notice An amount of an ERC-20, or of the native token for address zero.
struct TokenAmount {
    address token;
    uint256 amount;
}

/// @notice A call that the user's execution environment makes.
struct ObjectiveCall {
    address to;
    uint256 value; // from the environment's balance
    uint256 gas; // exactly what the call is given
    bytes data;
    uint256[] dependsOn; // the indexes of the calls that must have run before this one
    bool skippable;
    bool exposeReturn; // whether other contracts may read what it returns
    bool checkReturn; // whether it must return `expectedReturn`
    bytes expectedReturn;
}

/// @notice What a user signs.
struct Objective {
    bytes32 appId; // selects a `Policy`. The user chooses it freely.
    ObjectiveCall[] calls;
    TokenAmount[] spend; // ERC-20s that are pulled into the environment before the first step
    TokenAmount[] minimums; // what the user must be handed from the environment at the end
    TokenAmount tip; // an ERC-20 that the user pays the solver, on top of `spend`
}

/// @notice One of the user's calls, or with `NO_CALL` a step of the solver's own.
struct PlanStep {
    uint256 call;
    bytes data; // for the solver's contract; empty for a user's call
}

/// @notice What the solver says that a call will return.
struct ReturnClaim {
    uint256 call;
    bytes data;
}

/// @notice A value that the solver supplies to the contracts that the plan calls.
struct Hint {
    string key;
    bytes value;
}

/// @notice What a solver proposes. `solverOp.data` is a call whose first argument is the plan.
struct Plan {
    PlanStep[] steps;
    ReturnClaim[] claims;
    Hint[] hints;
    bytes validatorSignature;
}

/// @notice What governance demands of the objectives that name an app id. A zero address demands nothing.
struct Policy {
    address approverBefore;
    address approverAfter;
    address validator;
}

/// @notice How far a run has come.
enum RunStage {
    None,
    Before,
    UserCall,
    SolverStep,
    After
}

/// @notice The plan that is running.
struct ObjectiveRun {
    bytes32 appId;
    bytes32 userOpHash;
    address user;
    address environment;
    address solver;
    address validator; // who signed the hints; zero if the app has no validator
    RunStage stage;
    uint256 step; // the index of the current step: 0 before the first, and the number of steps after the last
    uint256 call; // the index of the current user call, or `NO_CALL`
}
