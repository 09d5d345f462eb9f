import type { RuleFinding } from "../findings";
import type { Access, Misuse } from "../flow/observations";
import { overlaps, rootOf } from "../flow/storage";
import { nameOf } from "../subject";
import type { FunctionRun } from "./run";

/** `storage-in-hook`, once for each line and thing used. `runs` are in the order of a metacall. */
export function storageInHooks(runs: FunctionRun[], directRuns: FunctionRun[]): RuleFinding[] {
  const faults = new Map<string, RuleFinding>();
  for (const run of runs) {
    const { program } = run.machine.subject;
    for (const misuse of run.machine.misuses) {
      const root = misuse.kind === "selfCall" ? undefined : misuse.root;
      const isTransient = misuse.kind === "variable" && misuse.variable.storageLocation === "transient";
      // Hooks may pass a value to each other in the environment's transient storage.
      if (root && isTransient && runs.some((other) => accesses(other, root, "write").length > 0)) continue;

      const isCarried = root !== undefined && isCarriedBetweenHooks(misuse, root, runs, directRuns);
      const thing = misuse.kind === "selfCall" ? misuse.name : misuse.kind === "variable" && root;
      const key = isCarried ? root : [program.fileOf(misuse.at), program.lineOf(misuse.at), thing].join("\n");
      const text = isCarried ? suggestTransient(misuse, run) : explain(misuse, run);
      if (!faults.has(key)) faults.set(key, { rule: "storage-in-hook", at: misuse.at, ...text });
    }
  }
  return [...faults.values()];
}

/** Whether one hook sets a value for a later one to read, and the module has no copy of its own to confuse it with. */
function isCarriedBetweenHooks(misuse: Misuse, root: string, runs: FunctionRun[], directRuns: FunctionRun[]): boolean {
  if (misuse.kind === "variable" && misuse.variable.value) return false;
  if ([...runs, ...directRuns].some(({ machine }) => machine.notes.has(`moduleUses:${root}`))) return false;
  const first = runs.findIndex((run) => accesses(run, root).length > 0);
  if (first < 0 || !runs.slice(first + 1).some((run) => accesses(run, root, "read").length > 0)) return false;

  const all = runs.flatMap((run) => accesses(run, root));
  const isSetBefore = (table: string, index: number): boolean =>
    all.slice(0, index).some((earlier) => earlier.kind === "write" && overlaps(earlier.table, table));
  return all.every(({ kind, table }, index) => kind === "write" || isSetBefore(table, index));
}

function accesses({ machine }: FunctionRun, root: string, kind?: Access["kind"]): Access[] {
  return machine.accesses.filter(
    (access) => access.delegated && rootOf(access.table) === root && (!kind || access.kind === kind),
  );
}

function suggestTransient(misuse: Misuse, { code }: FunctionRun): Pick<RuleFinding, "severity" | "message" | "fix"> {
  const name = misuse.kind === "variable" ? misuse.variable.name : "a value";
  return {
    severity: "warning",
    message:
      `${nameOf(code)} keeps ${name} in the execution environment's storage for a later hook. ` +
      "That works, but it costs storage gas and stays there after the metacall.",
    fix: "Use transient storage, which needs Cancun, or return the value as tracked data.",
  };
}

function explain(misuse: Misuse, run: FunctionRun): Pick<RuleFinding, "message" | "fix"> {
  const { code, machine } = run;
  const entry = nameOf(code);
  const module = machine.subject.contract.name;
  const isHook = code.visibility === "internal";
  const where = `${entry} runs by delegatecall${isHook ? "" : " as the user's call"}`;
  const otherwise = isHook ? "" : ` If ${entry} is only for direct calls, give it the modifier mustBeCalled.`;
  const onModule = (name: string): string => `${module}(payable(CONTROL)).${name}(...)`;

  if (misuse.kind === "selfCall") {
    return {
      message: `${where}, so this call to ${misuse.name} goes to the execution environment, which has no such function.`,
      fix: `Call the module: ${onModule(misuse.name)}.${otherwise}`,
    };
  }
  if (misuse.kind === "slot") {
    return {
      message: `${where}, so this uses the execution environment's storage, not the module's.`,
      fix: `Move the access to an external function of the module, and call that on CONTROL.${otherwise}`,
    };
  }
  const { name, visibility } = misuse.variable;
  const getter = visibility === "public" ? `with ${onModule(name)}` : "through an external function called on CONTROL";
  const fixed = machine.subject.isBase(misuse.variable)
    ? ""
    : " A value that never changes can be constant or immutable.";
  const advice =
    accesses(run, misuse.root, "write").length > 0
      ? "Write it in an external function that checks its caller, and call that on CONTROL."
      : `Use it ${getter}.${fixed}`;
  return {
    message: `${where}, so ${name} here is the execution environment's storage, not the module's.`,
    fix: `${advice}${otherwise}`,
  };
}
