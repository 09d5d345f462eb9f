export { type AtlasClient, connectAtlas, deployAtlas, type MetacallResult } from "../adapters/viem/client";
export {
  type AtlasAddresses,
  type Bundle,
  type DAppOperation,
  type DeployOptions,
  type ModuleConfig,
  type Objective,
  type ObjectiveRequest,
  type Plan,
  type Simulation,
  type SolverOperation,
  type SolverResult,
  toUserOperationStruct,
  type UserOperation,
} from "../adapters/viem/data";
export { buildObjective, buildPlan, decodeObjective, orderCalls } from "../adapters/viem/objectives";
export { populateCall } from "../adapters/viem/populate-call";
export { AtlasError, type AtlasErrorCode, isAtlasError } from "../base/errors";
export type { Bond } from "../core/bond-plan";
export type { PlanRequest } from "../core/objective/types";
export { orderBids } from "../protocol/bids";
export type { ExecutionPhase, SimulationResult, ValidCallsResult } from "../protocol/enums";
export { type CallConfig, type CallConfigLike, decodeCallConfig, encodeCallConfig, type Flag } from "../protocol/flags";
export { type IllegalPair, validateCallConfig } from "../protocol/illegal-pairs";
export { decodeSolverOutcome, type SolverOutcome } from "../protocol/outcomes";
export type { Release, Rollup } from "../protocol/releases";
