import type { MetacallOutcome } from "../../core/result/types";
import type { SolverOutcome } from "../../protocol/outcomes";

/** Mistakes that do not fail a drill, because modules and solvers that are in use already make them. */
export const WARNING_RULES = ["bundler-value", "no-deadline", "no-receive", "approval-left"] as const;

/** The kinds of mistake that a drill finds. */
export const DRILL_RULES = [
  "user-loss",
  "stranded-tokens",
  "bid-leak",
  "hook-gas",
  "stranger-call",
  "foreign-environment",
  "solver-loss",
  ...WARNING_RULES,
] as const;

/** A kind of mistake that a drill finds. */
export type DrillRule = (typeof DRILL_RULES)[number];

/** A mistake, as one scenario shows it. */
export interface Problem {
  rule: DrillRule;
  /** The same for one mistake in every scenario, whatever its amounts. */
  key: string;
  cause: string;
  remedy: string;
}

/** A mistake in a module or a solver. */
export interface DrillFinding {
  rule: DrillRule;
  /** What happened, with the figures of the first scenario. */
  cause: string;
  remedy: string;
  /** The names of the scenarios that showed it. */
  scenarios: string[];
  waived: boolean;
}

/** How one replay ended. */
export interface DrillScenario {
  name: string;
  /** `skipped`: it could not be sent. Calls by an untrusted caller are `refused`, or `admitted` if one did harm. */
  status: MetacallOutcome["status"] | "skipped" | "refused" | "admitted";
  /** How its solvers failed, in their order. */
  outcome: SolverOutcome[];
  /** The ending in a few words. */
  summary: string;
}

/** The most gas that hooks used of a limit that they share. */
export interface HookGas {
  limit: "dappGasLimit" | "solverGasLimit";
  allowed: bigint;
  used: bigint;
}

/** What a drill saw. `console.log` and `String` print it as a table. */
export interface DrillReport {
  scenarios: DrillScenario[];
  gas: HookGas[];
  /** Mistakes that fail the drill, unless they are waived. */
  findings: DrillFinding[];
  /** Mistakes that never fail it. */
  warnings: DrillFinding[];
  toString(): string;
}

const NAMED_SCENARIOS = 3;

/** A scenario's line in the report. */
export function describeEnding(name: string, result: MetacallOutcome): DrillScenario {
  const { status, phase, rejection, reverted, solvers } = result;
  const outcome = solvers.flatMap((solver) => solver.outcome);
  const ending = `${status}${phase ? ` in ${phase}` : ""}${rejection ? ` as ${rejection}` : ""}`;
  const summary = `${ending}${reverted ? ", reverted" : ""}${outcome.length > 0 ? ` (${outcome.join(", ")})` : ""}`;
  return { name, status, outcome, summary };
}

/** Gives data the means to print itself, which stay out of its JSON. */
export function printable(data: Omit<DrillReport, "toString">): DrillReport {
  const print = { value: () => printReport(data) };
  return Object.defineProperties(data, { toString: print, [Symbol.for("nodejs.util.inspect.custom")]: print });
}

/** A finding with its cause, its scenarios and its remedy. */
export function printFinding({ rule, cause, remedy, scenarios, waived }: DrillFinding, index: number): string {
  const more = scenarios.length - NAMED_SCENARIOS;
  return [
    `${index + 1}. ${rule}${waived ? " (waived)" : ""}: ${cause}`,
    `   Seen in: ${scenarios.slice(0, NAMED_SCENARIOS).join("; ")}${more > 0 ? `; and ${more} more` : ""}.`,
    `   ${remedy}`,
  ].join("\n");
}

function printReport({ scenarios, gas, findings, warnings }: Omit<DrillReport, "toString">): string {
  const width = Math.max(...scenarios.map(({ name }) => name.length));
  return [
    ...scenarios.map(({ name, summary }) => `${name.padEnd(width)}  ${summary}`),
    "",
    ...gas.map(({ limit, used, allowed }) => `Hooks used at most ${used} gas of the ${limit} of ${allowed}.`),
    ...(findings.length > 0 ? findings.map(printFinding) : ["No findings."]),
    ...(warnings.length > 0 ? ["Warnings:", ...warnings.map(printFinding)] : []),
  ].join("\n");
}
