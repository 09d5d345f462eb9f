import type { ExecutionPhase } from "../../protocol/enums";
import type { UserOperation } from "../../protocol/operations";
import { sum } from "./amounts";
import type { HookRun } from "./meter";
import type { HookGas, Problem } from "./report";

/** Hooks that ran on one limit. */
export type GasUse = HookGas & { hooks: HookRun[] };

const MOST_PERCENT = 90n;
const HOOK_NAMES: Partial<Record<ExecutionPhase, string>> = {
  PreOps: "_preOpsCall",
  PreSolver: "_preSolverCall",
  PostSolver: "_postSolverCall",
  AllocateValue: "_allocateValueCall",
};

/** preOps and allocateValue share one limit, and the two hooks of each solver's turn another. */
export function gasUses(hooks: HookRun[], limits: Pick<UserOperation, HookGas["limit"]>): GasUse[] {
  const use = (limit: HookGas["limit"], shared: HookRun[]): GasUse[] =>
    shared.length === 0
      ? []
      : [{ limit, allowed: limits[limit], used: sum(shared.map(({ gasUsed }) => gasUsed)), hooks: shared }];
  const inTurn = ({ phase }: HookRun): boolean => phase === "PreSolver" || phase === "PostSolver";
  const turns: HookRun[][] = [];
  for (const hook of hooks.filter(inTurn)) {
    const last = turns.at(-1);
    if (hook.phase === "PostSolver" && last?.at(-1)?.phase === "PreSolver") last.push(hook);
    else turns.push([hook]);
  }
  const outside = hooks.filter((hook) => !inTurn(hook));
  return [...use("dappGasLimit", outside), ...turns.flatMap((turn) => use("solverGasLimit", turn))];
}

/** The uses that come too near their limit. */
export function nearLimit(uses: GasUse[]): Problem[] {
  return uses
    .filter(({ used, allowed }) => used * 100n > allowed * MOST_PERCENT)
    .map(({ limit, used, allowed, hooks }) => {
      const parts = hooks.map(({ phase, gasUsed }) => `${HOOK_NAMES[phase]} used ${gasUsed} gas`).join(" and ");
      const getter = limit === "dappGasLimit" ? "getDAppGasLimit" : "getSolverGasLimit";
      return {
        rule: "hook-gas",
        key: limit,
        cause: `${parts}: ${(used * 100n) / allowed}% of the ${limit} of ${allowed}.`,
        remedy: `Return more from ${getter}, or do less in the hook. A dearer token or a cold slot would fail it.`,
      };
    });
}

/** The highest use of each limit. */
export function peaks(uses: GasUse[]): HookGas[] {
  const highest = new Map<HookGas["limit"], HookGas>();
  for (const { limit, allowed, used } of uses) {
    if (used > (highest.get(limit)?.used ?? -1n)) highest.set(limit, { limit, allowed, used });
  }
  return [...highest.values()];
}
