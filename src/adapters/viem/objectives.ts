// The functions for objectives, in the types of their contracts' ABI, where `dependsOn` holds bigints.
import type { BytesLike } from "../../core/input";
import * as objectives from "../../core/objective/objective";
import * as order from "../../core/objective/order";
import * as plans from "../../core/objective/plan";
import type * as core from "../../core/objective/types";
import type { Objective, ObjectiveRequest, Plan } from "./data";

type Index = number | bigint;

interface Dependencies {
  calls: readonly { dependsOn?: readonly Index[] }[];
}

/** Checks an objective, and fills in its defaults. */
export async function buildObjective(request: ObjectiveRequest): Promise<Objective> {
  return withIndexes(await objectives.buildObjective(withIndexes(request, toNumber)), BigInt);
}

/** The objective in a user operation's data. */
export function decodeObjective(data: BytesLike): Objective {
  return withIndexes(objectives.decodeObjective(data), BigInt);
}

/** Checks a solver's plan for an objective, and fills in its defaults. */
export function buildPlan(objective: Objective, request?: core.PlanRequest): Plan {
  return plans.buildPlan(withIndexes(objective, toNumber), request) as Plan;
}

/** The indexes of an objective's calls, in an order that keeps their dependencies. */
export function orderCalls(objective: Dependencies): number[] {
  return order.orderCalls(withIndexes(objective, toNumber));
}

function toNumber(index: Index): Index {
  return typeof index === "bigint" ? Number(index) : index;
}

/** Anything malformed is passed on as it is, for the core to refuse by its name. */
function withIndexes<Converted>(objective: Dependencies, convert: (index: Index) => Index): Converted {
  if (!Array.isArray(objective?.calls)) return objective as Converted;
  const calls = (objective.calls as Dependencies["calls"]).map((call) =>
    Array.isArray(call?.dependsOn) ? { ...call, dependsOn: (call.dependsOn as Index[]).map(convert) } : call,
  );
  return { ...objective, calls } as Converted;
}
