import type { RuleFinding } from "../findings";
import type { Construction } from "../flow/construction";
import type { Fact } from "../flow/facts";
import type { Machine } from "../flow/machine";
import type { Note } from "../flow/observations";
import type { CheckedContract } from "../subject";
import { type CheckedHook, USER_OPERATION } from "./hooks";
import { run } from "./run";

/** What a module finds out about a user's operation before the user's call. */
export interface Vetting {
  /** Whether a fact holds of every operation that gets through. */
  ensures(fact: Fact): boolean;
  /** Whether the checks do something on at least one path. */
  notes(note: Note): boolean;
  /** The user's call must go to an address other than the module's. */
  goesElsewhere: boolean;
  machines: Machine[];
}

/** Gathers the code that can refuse an operation: the preOps hooks, and `getBidFormat`, which Atlas asks first. */
export function vetUserOperation(
  subject: CheckedContract,
  { flags, immutables }: Construction,
  hooks: CheckedHook[],
): Vetting {
  const preOps = flags.requirePreOps?.on === false ? [] : hooks.filter(({ flag }) => flag === "requirePreOps");
  const machines = preOps.map(({ machine }) => machine);
  const bidFormat = subject.implementation("getBidFormat");
  if (bidFormat) machines.push(run(subject, bidFormat, { immutables }, [USER_OPERATION]).machine);
  const ensures = (fact: Fact): boolean => machines.some(({ state }) => state.live && state.has(fact));
  const notes = (note: Note): boolean => machines.some((machine) => machine.notes.has(note));
  const goesElsewhere = ensures("vetted:target") && notes("targetsElsewhere") && !notes("targetsModule");
  return { machines, ensures, notes, goesElsewhere };
}

/** `unchecked-delegate-target`. */
export function delegateTarget({ flags }: Construction, vetting: Vetting): RuleFinding[] {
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
