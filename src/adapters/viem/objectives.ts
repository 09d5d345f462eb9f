import * as objectives from "../../core/objective/objective";
import * as plans from "../../core/objective/plan";
import type { ForViem } from "./types";

/** Checks an objective, and fills in its defaults. */
export const buildObjective = objectives.buildObjective as ForViem<typeof objectives.buildObjective>;

/** The objective in a user operation's data. */
export const decodeObjective = objectives.decodeObjective as ForViem<typeof objectives.decodeObjective>;

/** Checks a solver's plan for an objective, and fills in its defaults. */
export const buildPlan = plans.buildPlan as ForViem<typeof plans.buildPlan>;
