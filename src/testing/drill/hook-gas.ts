import type { ExecutionPhase } from "../../protocol/enums";
import type { UserOperation } from "../../protocol/operations";
import { positive, sum } from "./amounts";
import type { HookRun } from "./meter";
import type { HookGas, Problem } from "./report";

/** Hooks that ran on one limit. */
export type GasUse = HookGas & { hooks: HookRun[] };

const MAX_PERCENT = 90n;
/** The smallest `dappGasLimit` with which the deployed Atlas runs an empty preOps and allocateValue. */
const TWO_EMPTY_HOOKS = 34_700n;
/** The smallest `solverOp.gas` with which the deployed Atlas runs an empty solver. */
const EMPTY_SOLVER = 40_200n;
/** What the meter reads for an empty hook, which those two figures include. */
const EMPTY_HOOK = 3_000n;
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

/** The uses that come too near their limit, or that would pass it on the deployed Atlas. */
export function nearLimit(uses: GasUse[]): Problem[] {
  return uses.flatMap((use) => {
    const { limit, used, allowed, hooks } = use;
    const [near, needed] = [used * 100n > allowed * MAX_PERCENT, neededOnDeployedAtlas(use)];
    if (!near && needed <= allowed) return [];
    const parts = hooks.map(({ phase, gasUsed }) => `${HOOK_NAMES[phase]} used ${gasUsed} gas`).join(" and ");
    const getter = limit === "dappGasLimit" ? "getDAppGasLimit" : "getSolverGasLimit";
    const share = near
      ? `: ${(used * 100n) / allowed}% of the ${limit} of ${allowed}.`
      : `. With the deployed Atlas's own work that is about ${needed}, and the ${limit} is ${allowed}.`;
    return {
      rule: "hook-gas",
      key: limit,
      cause: parts + share,
      remedy: `Return more from ${getter}, or do less in the hook. A dearer token or a cold slot would fail it.`,
    };
  });
}

function neededOnDeployedAtlas({ limit, used, hooks }: GasUse): bigint {
  const count = BigInt(hooks.length);
  // Each of the three calls on the way to a hook keeps back 1/64 of the gas.
  const work = (positive(used - count * EMPTY_HOOK) * 64n ** 3n) / 63n ** 3n;
  return work + (limit === "dappGasLimit" ? TWO_EMPTY_HOOKS : EMPTY_SOLVER + (count * TWO_EMPTY_HOOKS) / 2n);
}

/** The highest use of each limit. */
export function peaks(uses: GasUse[]): HookGas[] {
  const highest = new Map<HookGas["limit"], HookGas>();
  for (const { limit, allowed, used } of uses) {
    if (used > (highest.get(limit)?.used ?? -1n)) highest.set(limit, { limit, allowed, used });
  }
  return [...highest.values()];
}
