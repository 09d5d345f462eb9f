import { ofKind, type LastingEffect, type Write } from "../flow/effects";
import { union } from "../flow/facts";
import { tablesIn } from "../flow/storage";
import { argumentsIn } from "../flow/value";
import { isCaller } from "./accounting";
import { harmsOf, type TableRoles } from "./harm";
import type { ModuleRuns } from "./module-runs";
import type { FunctionRun } from "./run";

const NO_ROLES: TableRoles = {
  administered: [],
  readByHooks: [],
  owed: [],
  allowLists: [],
  denyLists: [],
  ledgers: [],
};

/** Finds what each table of storage is for, from all the code that uses it. */
export function rolesOf({ enabled, userCalls, direct, ledgers }: ModuleRuns): TableRoles {
  const hooks = [...enabled, ...userCalls];
  const writes = direct.flatMap(({ outcomes }) => ofKind(outcomes, "write"));
  const reads = hooks.flatMap(({ machine }) => machine.accesses.filter(({ kind }) => kind === "read"));
  const privileged = direct.filter((each) => harmsOf(each, each.outcomes, NO_ROLES).length > 0);
  return {
    administered: writes.filter(isAdministration).map(({ location }) => location.table),
    readByHooks: reads.filter(({ delegated }) => !delegated).map(({ table }) => table),
    owed: union(
      ...[...hooks, ...direct].map(paidFrom),
      writes.filter(isGuardedCredit).map(({ location }) => location.table),
    ),
    allowLists: demanded([...hooks, ...privileged], "nonzero:"),
    denyLists: demanded(hooks, "zero:"),
    ledgers,
  };
}

function isAdministration({ facts, change, value, location: { keys } }: LastingEffect<Write>): boolean {
  if (!facts.includes("vetted:caller") || facts.includes("fromOwnEnvironment")) return false;
  // A nonce rises whoever signs, and an entry of the caller's own is no setting.
  if ((change === "add" && value.constant === 1n) || keys.some((key) => isCaller(key, facts))) return false;
  if (keys.length === 0) return change === "set";
  return value.constant !== 0n && [value, ...keys].some((part) => argumentsIn(part).length > 0);
}

function isGuardedCredit({ facts, change, value, location }: LastingEffect<Write>): boolean {
  const isAmount = change === "add" && value.constant === undefined;
  return isAmount && location.keys.length > 0 && facts.includes("vetted:caller");
}

/** The tables of accounts that a run pays out of the module's funds by, or lowers as it pays. */
function paidFrom({ outcomes }: FunctionRun): string[] {
  const payments = ofKind(outcomes, "transfer").filter(({ from, delegated }) =>
    from ? from.name === "module" : !delegated,
  );
  if (payments.length === 0) return [];
  const amounts = payments.filter(({ amount }) => amount.from.some((source) => source.startsWith("entryOf:")));
  const debits = ofKind(outcomes, "write").filter(({ change }) => change === "subtract");
  return [...amounts.flatMap(({ amount }) => tablesIn(amount)), ...debits.map(({ location }) => location.table)].filter(
    (table) => table.includes("*"),
  );
}

/** The tables of which every path through one of the runs demands a fact. */
function demanded(runs: FunctionRun[], prefix: "zero:" | "nonzero:"): string[] {
  return union(...runs.map(({ machine }) => machine.state.facts))
    .filter((fact) => fact.startsWith(prefix))
    .map((fact) => fact.slice(prefix.length));
}
