import type { FunctionDefinition } from "solidity-ast";
import type { Flag } from "../../protocol/flags";
import type { Fault } from "../findings";
import type { Construction } from "../flow/construction";
import { runMessage } from "../flow/functions";
import { Machine } from "../flow/machine";
import { INPUT, UNKNOWN, type Value } from "../flow/value";
import type { Subject } from "../subject";

/** A function that was run as an environment would run it. */
export interface Run {
  code: FunctionDefinition;
  machine: Machine;
}

/** A hook, with what came of running it. */
export interface HookRun extends Run {
  name: string;
  flag?: Flag;
  result: Value;
}

export const USER_OPERATION: Value = { ...INPUT, name: "userOp" };

const SOLVER_HOOK = "(SolverOperation calldata solverOp, bytes calldata data) internal override";
const HOOKS: { name: string; flag?: Flag; args?: Value[]; header?: string }[] = [
  { name: "_checkUserOperation", flag: "requirePreOps", args: [USER_OPERATION] },
  {
    name: "_preOpsCall",
    flag: "requirePreOps",
    args: [USER_OPERATION],
    header: "(UserOperation calldata userOp) internal override returns (bytes memory)",
  },
  { name: "_preSolverCall", flag: "requirePreSolver", header: SOLVER_HOOK },
  { name: "_postSolverCall", flag: "requirePostSolver", header: SOLVER_HOOK },
  { name: "_allocateValueCall", args: [{ ...UNKNOWN, from: ["solved"] }] },
];

/** Runs each hook, whatever its flag says. */
export function runHooks(subject: Subject, { immutables }: Construction): HookRun[] {
  return HOOKS.flatMap(({ name, flag, args }) => {
    // A module with no base has only the entry points, which lack the underscore.
    const code = subject.implementation(name) ?? subject.implementation(name.slice(1));
    if (!code) return [];
    const machine = new Machine(subject, true, immutables);
    return [{ name, flag, code, machine, result: runMessage(machine, code, args) }];
  });
}

/** `hook-disabled` and `hook-missing`. */
export function hookFaults({ flags }: Construction, hooks: HookRun[], userCalls: Run[]): Fault[] {
  const running = [...hooks.filter(({ flag }) => !flag || flags[flag]?.on !== false), ...userCalls];
  return hooks.flatMap(({ name, flag, code, machine }): Fault[] => {
    const setting = flag && flags[flag];
    if (!setting) return [];
    const isWritten = !machine.subject.isBase(code);
    if (!setting.on) {
      if (!isWritten || running.some((run) => run.machine.entered.has(code.id))) return [];
      const message = `${name} never runs, because ${flag} is off.`;
      return [{ rule: "hook-disabled", at: code, message, fix: `Set ${flag} to true, or remove ${name}.` }];
    }

    const header = HOOKS.find((hook) => hook.name === name)?.header;
    if (machine.state.live || !header) return [];
    const victim = flag === "requirePreOps" ? "every metacall" : "every solver";
    if (!isWritten) {
      const message = `${flag} is on and ${name} is not implemented, so ${victim} fails.`;
      const fix = `Add "function ${name}${header}", or set ${flag} to false.`;
      return [{ rule: "hook-missing", at: setting.at, message, fix }];
    }
    const isStub = machine.notes.has("notImplemented");
    return [
      {
        rule: "hook-missing",
        severity: isStub ? "error" : "warning",
        at: code,
        message: `${name} always reverts${isStub ? " with NotImplemented" : ""}, so ${victim} fails.`,
        fix: isStub ? `Implement it without the base's ${name}, which only reverts.` : "Give it a path that returns.",
      },
    ];
  });
}
