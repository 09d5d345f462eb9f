export { type AtlasClient, connectAtlas, deployAtlas, type MetacallResult } from "../adapters/viem/client";
export { AtlasError, type AtlasErrorCode, isAtlasError } from "../base/errors";
export type { Simulation } from "../core/actions/simulate";
export type { Bond } from "../core/bond-plan";
export { buildObjective, decodeObjective } from "../core/objective/objective";
export { orderCalls } from "../core/objective/order";
export { buildPlan } from "../core/objective/plan";
export type { SolverResult } from "../core/result/types";
