import type { RuleFinding } from "../findings";
import type { ModuleRuns } from "./module-runs";

/** `bundler-pays-value` and `no-deadline`. Both are warnings, since released scaffolds break them. */
export function valueAndDeadline({ subject, construction, vetting }: ModuleRuns): RuleFinding[] {
  // A module that refuses every operation has another finding.
  if (vetting.machines.some(({ state }) => !state.live)) return [];
  const first = construction.flags.requirePreOps?.on === false ? "Set requirePreOps to true, and in" : "In";
  const warning = { severity: "warning", at: subject.contract } as const;
  const faults: RuleFinding[] = [];
  if (!vetting.ensures("valueIsSafe")) {
    faults.push({
      ...warning,
      rule: "bundler-pays-value",
      message: "A user can sign any userOp.value, and the bundler pays it out of its own ether.",
      fix: `${first} _preOpsCall revert unless userOp.value == 0 or userOp.from == _bundler().`,
    });
  }
  if (!vetting.ensures("hasDeadline")) {
    faults.push({
      ...warning,
      rule: "no-deadline",
      message: "An operation with no deadline is accepted, so whoever has seen its signature can run it at any time.",
      fix: `${first} _preOpsCall revert if userOp.deadline is zero, or far ahead of SafeBlockNumber.get().`,
    });
  }
  return faults;
}
