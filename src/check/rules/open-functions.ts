import type { RuleFinding } from "../findings";
import type { LastingEffect } from "../flow/effects";
import { mayWrite, nameOf } from "../subject";
import { type Harm, harmsOf, type TableRoles } from "./harm";
import { isCalledByHook, type ModuleRuns, runsInEnvironment } from "./module-runs";
import { outcomesWithout, placeOf, type FunctionRun, run, runsOwnCode } from "./run";
import { rolesOf } from "./table-roles";

const ENVIRONMENT_CHECK =
  "msg.sender is the environment in Atlas's lock(), the phase there is the hook's, and its getControl() is address(this)";

/** `open-function` and `any-environment`. */
export function openFunctions(module: ModuleRuns): RuleFinding[] {
  const roles = rolesOf(module);
  return module.direct
    .filter(({ code }) => mayWrite(code))
    .flatMap((direct) => {
      const faults = [...openToAll(module, direct, roles), ...openToEnvironments(direct, roles)];
      return faults.length > 0 ? faults : openToUserCall(module, direct, roles);
    });
}

function openToAll(module: ModuleRuns, direct: FunctionRun, roles: TableRoles): RuleFinding[] {
  const { code, machine } = direct;
  // A pull reverts in a direct call, and so undoes the rest.
  const canLast = ({ facts }: LastingEffect): boolean => !facts.includes("pulledTokens");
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

function openToEnvironments(direct: FunctionRun, roles: TableRoles): RuleFinding[] {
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
function openToUserCall(module: ModuleRuns, direct: FunctionRun, roles: TableRoles): RuleFinding[] {
  const { code, machine } = direct;
  const isOwn = ({ facts }: LastingEffect): boolean => facts.includes("fromOwnEnvironment");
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

function userCanCall({ construction, vetting }: ModuleRuns, { code }: FunctionRun): boolean {
  if (construction.flags.delegateUser?.on || vetting.ensures("targetIsNotModule")) return false;
  // A list of targets may come to hold the module, so only a fixed target counts.
  if (vetting.goesElsewhere) return false;
  return !vetting.ensures("selectorPinned") || vetting.notes(`pins:${code.functionSelector}`);
}

function isFromEnvironment({ facts }: LastingEffect): boolean {
  return facts.includes("same:caller:environment");
}

function worst(harms: Harm[]): Harm | undefined {
  return harms.find(({ doubtful }) => !doubtful) ?? harms.at(0);
}
