import type { Fault } from "../findings";
import type { Construction } from "../flow/construction";
import type { Fact } from "../flow/facts";
import type { Machine } from "../flow/machine";
import type { Note } from "../flow/observations";
import type { Subject } from "../subject";
import { type HookRun, USER_OPERATION } from "./hooks";
import { run } from "./run";

/** What a module finds out about a user's operation before the user's call. */
export interface Vetting {
  /** Whether a fact holds of every operation that gets through. */
  ensures(fact: Fact): boolean;
  /** Whether the checks do something on at least one path. */
  notes(note: Note): boolean;
  machines: Machine[];
}

/** Gathers the code that can refuse an operation: the preOps hooks, and `getBidFormat`, which Atlas asks first. */
export function vetUserOperation(subject: Subject, { flags, immutables }: Construction, hooks: HookRun[]): Vetting {
  const preOps = flags.requirePreOps?.on === false ? [] : hooks.filter(({ flag }) => flag === "requirePreOps");
  const machines = preOps.map(({ machine }) => machine);
  const bidFormat = subject.implementation("getBidFormat");
  if (bidFormat) machines.push(run(subject, bidFormat, { immutables }, [USER_OPERATION]).machine);
  return {
    machines,
    ensures: (fact) => machines.some(({ state }) => state.live && state.has(fact)),
    notes: (note) => machines.some(({ notes }) => notes.has(note)),
  };
}

/** `unchecked-delegate-target`. */
export function delegateTarget({ flags }: Construction, vetting: Vetting): Fault[] {
  if (!flags.delegateUser?.on || vetting.ensures("vetted:target")) return [];
  const first = flags.requirePreOps?.on === false ? "Set requirePreOps to true, and in" : "In";
  return [
    {
      rule: "unchecked-delegate-target",
      severity: "warning",
      at: flags.delegateUser.at,
      message:
        "delegateUser is on and userOp.dapp is not checked on every path, so any contract can run as the " +
        "environment and spend what the user and the module have approved to Atlas.",
      fix: `${first} _preOpsCall revert unless userOp.dapp == CONTROL, or another target that you trust.`,
    },
  ];
}
