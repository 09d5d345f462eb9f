import type { RuleFinding } from "../findings";
import type { SelfComparison } from "../flow/observations";
import { nameOf } from "../subject";
import type { ModuleRuns } from "./module-runs";
import { type FunctionRun, run } from "./run";

/** `environment-as-module`. To refuse the environment as a target is sound, and so is to ask where the code runs. */
export function environmentAsModule({ subject, enabled, userCalls }: ModuleRuns): RuleFinding[] {
  const comparisons = ({ machine }: FunctionRun, other: SelfComparison["with"]): SelfComparison[] =>
    machine.selfComparisons.filter((comparison) => comparison.with === other);

  const targets = enabled.flatMap((hook) => {
    const [first] = comparisons(hook, "target");
    if (!first) return [];
    const supposed = run(subject, hook.code, { ...hook.machine.options, targetIsEnvironment: true }, hook.args);
    return supposed.machine.state.live ? [fault(hook, first, "userOp.dapp")] : [];
  });
  const modules = [...enabled, ...userCalls].flatMap((hook) => {
    const last = comparisons(hook, "module").at(-1);
    return last && !hook.machine.state.live ? [fault(hook, last, "the module's address")] : [];
  });
  return [...targets, ...modules];
}

function fault({ code }: FunctionRun, { at }: SelfComparison, what: string): RuleFinding {
  return {
    rule: "environment-as-module",
    at,
    message: `${nameOf(code)} runs by delegatecall, so this compares ${what} with the execution environment, not the module.`,
    fix: "Use CONTROL in place of address(this).",
  };
}
