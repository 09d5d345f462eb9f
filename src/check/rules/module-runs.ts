import { type Construction, construct } from "../flow/construction";
import { ofKind } from "../flow/effects";
import { union } from "../flow/facts";
import { tablesIn } from "../flow/storage";
import type { CheckedContract } from "../subject";
import { type Vetting, vetUserOperation } from "./delegate-target";
import { enabledHooks, type CheckedHook, runHooks } from "./hooks";
import { type FunctionRun, run } from "./run";
import { runUserCalls } from "./user-calls";

/** A module's code, run in every way that it can be reached. */
export interface ModuleRuns {
  subject: CheckedContract;
  construction: Construction;
  vetting: Vetting;
  /** Every hook, whatever its flag says. */
  hooks: CheckedHook[];
  /** The hooks that Atlas calls. */
  enabled: CheckedHook[];
  /** The functions that a user's call delegates to. */
  userCalls: FunctionRun[];
  /** The public and external functions, as a stranger calls them. */
  direct: FunctionRun[];
  /** The tables with an amount for each account. */
  ledgers: string[];
}

export function runModule(subject: CheckedContract): ModuleRuns {
  const construction = construct(subject);
  const { immutables } = construction;
  const hooks = runHooks(subject, construction);
  const vetting = vetUserOperation(subject, construction, hooks);
  const userCalls = runUserCalls(subject, construction, hooks, vetting);

  const functions = subject.entryPoints().filter((code) => !hooks.some((hook) => hook.code === code));
  const first = functions.map((code) => run(subject, code, { immutables }));
  const ledgers = union(...first.map(ledgersOf));
  // An entry in a ledger is no guard, which is known only once every function has run.
  const readsLedger = ({ machine }: FunctionRun): boolean =>
    machine.accesses.some(({ table }) => ledgers.includes(table));
  const direct = first.map((each) => (readsLedger(each) ? run(subject, each.code, { immutables, ledgers }) : each));
  const enabled = enabledHooks(construction, hooks);
  return { subject, construction, vetting, hooks, enabled, userCalls, direct, ledgers };
}

/** Runs of the code that environments run, in the order of a metacall. */
export function inMetacallOrder(hooks: CheckedHook[], userCalls: FunctionRun[]): FunctionRun[] {
  const isEarly = ({ phase }: CheckedHook): boolean => phase === "PreOps";
  return [...hooks.filter(isEarly), ...userCalls, ...hooks.filter((hook) => !isEarly(hook))];
}

/** Whether a hook or the user's call sends a message to this function. */
export function isCalledByHook({ enabled, userCalls }: ModuleRuns, { code }: FunctionRun): boolean {
  const note = `mentions:${code.functionSelector}` as const;
  return [...enabled, ...userCalls].some(({ machine }) => machine.notes.has(note));
}

/** Whether an environment runs this function's code: as the user's call, or as a part of a hook. */
export function runsInEnvironment(module: ModuleRuns, direct: FunctionRun): boolean {
  const { code } = direct;
  if (module.userCalls.some((call) => call.code === code)) return true;
  const isEntered = [...module.enabled, ...module.userCalls].some(({ machine }) => machine.entered.has(code.id));
  return isEntered && !isCalledByHook(module, direct);
}

/** The tables that a function adds to, takes from, or pays its caller by. */
function ledgersOf({ outcomes }: FunctionRun): string[] {
  const sums = ofKind(outcomes, "write").filter(({ change }) => change === "add" || change === "subtract");
  const claims = ofKind(outcomes, "transfer").filter(
    ({ to, amount }) => to.name === "caller" && amount.from.includes("entryOf:caller"),
  );
  const tables = [...sums.map(({ location }) => location.table), ...claims.flatMap(({ amount }) => tablesIn(amount))];
  return tables.filter((table) => table.includes("*"));
}
