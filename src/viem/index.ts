import type { ForViem, WithHex, WithHolders } from "../adapters/viem/types";
import type * as simulations from "../core/actions/simulate";
import type * as deployments from "../core/deploy/plan";
import * as objectives from "../core/objective/objective";
import * as plans from "../core/objective/plan";
import type * as shapes from "../core/objective/types";
import type * as results from "../core/result/types";
import type * as book from "../protocol/address-book";
import type * as operations from "../protocol/operations";

export { type AtlasClient, connectAtlas, deployAtlas, type MetacallResult } from "../adapters/viem/client";
export { populateCall } from "../adapters/viem/populate-call";
export { AtlasError, type AtlasErrorCode, isAtlasError } from "../base/errors";
export type { Bond } from "../core/bond-plan";
export { orderCalls } from "../core/objective/order";
export { orderBids } from "../protocol/bids";
export type { ExecutionPhase, SimulationResult, ValidCallsResult } from "../protocol/enums";
export { type CallConfig, type CallConfigLike, decodeCallConfig, encodeCallConfig, type Flag } from "../protocol/flags";
export { type IllegalPair, validateCallConfig } from "../protocol/illegal-pairs";
export { decodeSolverOutcome, type SolverOutcome } from "../protocol/outcomes";
export type { Release, Rollup } from "../protocol/releases";

/** Checks an objective, and fills in its defaults. */
export const buildObjective = objectives.buildObjective as ForViem<typeof objectives.buildObjective>;
/** The objective in a user operation's data. */
export const decodeObjective = objectives.decodeObjective as ForViem<typeof objectives.decodeObjective>;
/** Checks a solver's plan for an objective, and fills in its defaults. */
export const buildPlan = plans.buildPlan as ForViem<typeof plans.buildPlan>;

// The types of hardhat-atlas/sdk, with hex as viem takes it.
export type AtlasAddresses = WithHex<book.AtlasAddresses>;
export type Bundle = WithHex<operations.Bundle>;
export type DAppOperation = WithHex<operations.DAppOperation>;
export type DeployOptions = WithHolders<deployments.DeployOptions>;
export type ModuleConfig = WithHex<operations.ModuleConfig>;
export type Objective = WithHex<shapes.Objective>;
export type ObjectiveRequest = WithHolders<shapes.ObjectiveRequest>;
export type Plan = WithHex<shapes.Plan>;
export type PlanRequest = shapes.PlanRequest;
export type Simulation = WithHex<simulations.Simulation>;
export type SolverOperation = WithHex<operations.SolverOperation>;
export type SolverResult = WithHex<results.SolverResult>;
export type UserOperation = WithHex<operations.UserOperation>;
