import type { Fault } from "../findings";
import { ofKind, type Outcome } from "../flow/effects";
import { union } from "../flow/facts";
import { tablesIn } from "../flow/storage";
import { argumentsIn } from "../flow/value";
import { mayWrite, nameOf } from "../subject";
import { isCaller } from "./accounting";
import { type Harm, harmsOf, NO_ROLES, type TableRoles } from "./harm";
import { isCalledByHook, type ModuleRuns, runsInEnvironment } from "./module-runs";
import { outcomesWithout, placeOf, type Run, run, runsOwnCode } from "./run";

const ENVIRONMENT_CHECK =
  "msg.sender is the environment in Atlas's lock(), the phase there is the hook's, and its getControl() is address(this)";

/** `open-function` and `any-environment`. */
export function openFunctions(module: ModuleRuns): Fault[] {
  const roles = rolesOf(module);
  return module.direct
    .filter(({ code }) => mayWrite(code))
    .flatMap((direct) => {
      const faults = [...openToAll(module, direct, roles), ...openToEnvironments(direct, roles)];
      return faults.length > 0 ? faults : openToUserCall(module, direct, roles);
    });
}

function openToAll(module: ModuleRuns, direct: Run, roles: TableRoles): Fault[] {
  const { code, machine } = direct;
  // A pull reverts in a direct call, and so undoes the rest.
  const canLast = ({ facts }: Outcome): boolean => !facts.includes("pulledTokens");
  const open = outcomesWithout(direct, "vetted:caller").filter((outcome) => !isFromEnvironment(outcome));
  const harm = worst(harmsOf(direct, open.filter(canLast), roles));
  if (!harm) return [];

  let fix = "Revert unless msg.sender is governance. A claim must pay an account its own entry, and lower that entry.";
  if (runsInEnvironment(module, direct)) fix = "Give it the modifier onlyAtlasEnvironment, or make it internal.";
  if (isCalledByHook(module, direct)) fix = `Revert unless ${ENVIRONMENT_CHECK}.`;
  const origin = machine.notes.has("readsOrigin")
    ? " tx.origin is no guard: any contract in the same transaction passes it."
    : "";
  return [
    {
      rule: "open-function",
      severity: harm.doubtful || !runsOwnCode(direct) ? "warning" : "error",
      at: code,
      message: `Anyone can call ${nameOf(code)}, and ${harm.action} at ${placeOf(direct, harm.at)}.${origin}`,
      fix,
    },
  ];
}

function openToEnvironments(direct: Run, roles: TableRoles): Fault[] {
  const open = outcomesWithout(direct, "vetted:caller").filter(isFromEnvironment);
  if (!open.some(({ kind }) => kind !== "trailer")) return [];
  const harm = worst(harmsOf(direct, open, roles));
  const gain = harm ? `, and ${harm.action} at ${placeOf(direct, harm.at)}` : "";
  return [
    {
      rule: "any-environment",
      severity: open.some(({ kind }) => kind !== "event" && kind !== "trailer") ? "error" : "warning",
      at: direct.code,
      message: `${nameOf(direct.code)} admits the environment of any module. Anyone can deploy a module whose hook calls it${gain}.`,
      fix: "Also revert unless IExecutionEnvironment(msg.sender).getControl() is address(this).",
    },
  ];
}

/** A function for hooks that the user's own call can reach, since that call leaves from the same environment. */
function openToUserCall(module: ModuleRuns, direct: Run, roles: TableRoles): Fault[] {
  const { code, machine } = direct;
  const isOwn = ({ facts }: Outcome): boolean => facts.includes("fromOwnEnvironment");
  if (!direct.outcomes.some(isOwn) || !isCalledByHook(module, direct) || !userCanCall(module, direct)) return [];
  const asUser = run(module.subject, code, { ...machine.options, phase: "UserOperation" });
  const harm = worst(harmsOf(asUser, asUser.outcomes.filter(isOwn), roles));
  if (!harm) return [];
  return [
    {
      rule: "open-function",
      severity: "warning",
      at: code,
      message: `A user's own call also leaves from the environment, so any user can call ${nameOf(code)}, and ${harm.action} at ${placeOf(direct, harm.at)}.`,
      fix: "Also revert unless the phase in Atlas's lock() is that of the hook which calls it.",
    },
  ];
}

function userCanCall({ construction, vetting }: ModuleRuns, { code }: Run): boolean {
  if (construction.flags.delegateUser?.on || vetting.ensures("targetIsNotModule")) return false;
  if (vetting.ensures("vetted:target") && !vetting.notes("targetsModule")) return false;
  return !vetting.ensures("selectorPinned") || vetting.notes(`pins:${code.functionSelector}`);
}

function isFromEnvironment({ facts }: Outcome): boolean {
  return facts.includes("same:caller:environment");
}

function worst(harms: Harm[]): Harm | undefined {
  return harms.find(({ doubtful }) => !doubtful) ?? harms.at(0);
}

function rolesOf({ enabled, userCalls, direct, ledgers }: ModuleRuns): TableRoles {
  const hooks = [...enabled, ...userCalls];
  const outcomes = direct.flatMap((each) => each.outcomes);
  const tested = (runs: Run[], prefix: string): string[] =>
    union(...runs.map(({ machine }) => machine.state.facts))
      .filter((fact) => fact.startsWith(prefix))
      .map((fact) => fact.slice(prefix.length));

  const administered = ofKind(outcomes, "write").filter(({ facts, change, value, location: { keys } }) => {
    if (!facts.includes("vetted:caller") || facts.includes("fromOwnEnvironment")) return false;
    // A nonce rises whoever signs, and an entry of the caller's own is no setting.
    if ((change === "add" && value.constant === 1n) || keys.some((key) => isCaller(key, facts))) return false;
    if (keys.length === 0) return change === "set";
    return value.constant !== 0n && [value, ...keys].some((part) => argumentsIn(part).length > 0);
  });
  const owed = ofKind(outcomes, "transfer")
    .filter(({ from, amount }) => !from && amount.from.some((source) => source.startsWith("entryOf:")))
    .flatMap(({ amount }) => tablesIn(amount).filter((table) => table.includes("*")));
  const debited = ofKind(outcomes, "write")
    .filter(({ change, location }) => change === "subtract" && location.keys.length > 0)
    .filter((write) =>
      direct.some((each) => each.outcomes.includes(write) && ofKind(each.outcomes, "transfer").length > 0),
    );
  const privileged = direct.filter((each) => harmsOf(each, each.outcomes, NO_ROLES).length > 0);
  return {
    administered: administered.map(({ location }) => location.table),
    readByHooks: hooks.flatMap(({ machine }) =>
      machine.accesses.filter(({ kind, delegated }) => kind === "read" && !delegated).map(({ table }) => table),
    ),
    owed: union(
      owed,
      debited.map(({ location }) => location.table),
    ),
    allowLists: tested([...hooks, ...privileged], "nonzero:"),
    denyLists: tested(hooks, "zero:"),
    ledgers,
  };
}
