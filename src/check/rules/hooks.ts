import type { ExecutionPhase } from "../../protocol/enums";
import type { Flag } from "../../protocol/flags";
import type { RuleFinding } from "../findings";
import type { Construction } from "../flow/construction";
import { INPUT, input, UNKNOWN, type Value } from "../flow/value";
import type { CheckedContract } from "../subject";
import { type FunctionRun, run } from "./run";

/** A hook, with what came of running it. */
export interface CheckedHook extends FunctionRun {
  name: string;
  phase: ExecutionPhase;
  flag?: Flag;
  args: Value[];
}

export const USER_OPERATION = input("userOp");
/** The tracked data, which is the last argument of each hook after the user's call. */
export const TRACKED: Value = { ...UNKNOWN, from: ["input", "tracked"] };

const SOLVER_ARGS: Value[] = [{ ...input("solverOp"), from: ["input", "solverOp"] }, TRACKED];
const SOLVER_HEADER = "(SolverOperation calldata solverOp, bytes calldata data) internal override";
const HOOKS: (Omit<CheckedHook, keyof FunctionRun> & { header?: string })[] = [
  { name: "_checkUserOperation", phase: "PreOps", flag: "requirePreOps", args: [USER_OPERATION] },
  {
    name: "_preOpsCall",
    phase: "PreOps",
    flag: "requirePreOps",
    args: [USER_OPERATION],
    header: "(UserOperation calldata userOp) internal override returns (bytes memory)",
  },
  { name: "_preSolverCall", phase: "PreSolver", flag: "requirePreSolver", args: SOLVER_ARGS, header: SOLVER_HEADER },
  { name: "_postSolverCall", phase: "PostSolver", flag: "requirePostSolver", args: SOLVER_ARGS, header: SOLVER_HEADER },
  {
    name: "_allocateValueCall",
    phase: "AllocateValue",
    args: [{ ...UNKNOWN, from: ["solved"] }, INPUT, { ...UNKNOWN, from: ["input", "bid"] }, TRACKED],
  },
];

/** Runs each hook, whatever its flag says. */
export function runHooks(subject: CheckedContract, { immutables }: Construction): CheckedHook[] {
  return HOOKS.flatMap(({ name, phase, flag, args }) => {
    // A module with no base has only the entry points, which lack the underscore.
    const code = subject.implementation(name) ?? subject.implementation(name.slice(1));
    if (!code) return [];
    return [{ name, phase, flag, args, ...run(subject, code, { delegated: true, phase, immutables }, args) }];
  });
}

/** The hooks that Atlas calls, or may call where a flag cannot be known. */
export function enabledHooks({ flags }: Construction, hooks: CheckedHook[]): CheckedHook[] {
  return hooks.filter(({ flag }) => !flag || flags[flag]?.on !== false);
}

/** `hook-disabled` and `hook-missing`. */
export function hookFaults(construction: Construction, hooks: CheckedHook[], userCalls: FunctionRun[]): RuleFinding[] {
  const { flags } = construction;
  const running = [...enabledHooks(construction, hooks), ...userCalls];
  return hooks.flatMap(({ name, flag, code, machine }): RuleFinding[] => {
    const setting = flag && flags[flag];
    if (!setting) return [];
    const isWritten = !machine.subject.isBase(code);
    if (!setting.on) {
      if (!isWritten || running.some((other) => other.machine.entered.has(code.id))) return [];
      const message = `${name} never runs, because ${flag} is off.`;
      return [{ rule: "hook-disabled", at: code, message, fix: `Set ${flag} to true, or remove ${name}.` }];
    }

    const header = HOOKS.find((hook) => hook.name === name)?.header;
    // A hook that fails on `address(this)` has a finding of its own, which names the cause.
    if (machine.state.live || !header || machine.selfComparisons.length > 0) return [];
    const affected = flag === "requirePreOps" ? "every metacall" : "every solver";
    if (!isWritten) {
      const message = `${flag} is on and ${name} is not implemented, so ${affected} fails.`;
      const fix = `Add "function ${name}${header}", or set ${flag} to false.`;
      return [{ rule: "hook-missing", at: setting.at, message, fix }];
    }
    const isStub = machine.notes.has("notImplemented");
    return [
      {
        rule: "hook-missing",
        severity: isStub ? "error" : "warning",
        at: code,
        message: `${name} always reverts${isStub ? " with NotImplemented" : ""}, so ${affected} fails.`,
        fix: isStub ? `Implement it without the base's ${name}, which only reverts.` : "Give it a path that returns.",
      },
    ];
  });
}
