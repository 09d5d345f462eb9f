import type { Fault } from "../findings";
import type { Misuse } from "../flow/machine";
import { nameOf } from "../subject";
import type { Run } from "./hooks";

/** `storage-in-hook`, once for each line and thing used. */
export function storageInHooks(runs: Run[]): Fault[] {
  // Hooks may pass a value to each other in the environment's transient storage.
  const isScratch = (misuse: Misuse): boolean =>
    misuse.kind === "variable" &&
    misuse.variable.storageLocation === "transient" &&
    runs.some(({ machine }) => machine.notes.has(`writes:${misuse.variable.id}`));

  const faults = new Map<string, Fault>();
  for (const run of runs) {
    const { program } = run.machine.subject;
    for (const misuse of run.machine.misuses.filter((found) => !isScratch(found))) {
      const thing = misuse.kind === "variable" ? misuse.variable.id : misuse.kind === "selfCall" ? misuse.name : "";
      const key = [program.fileOf(misuse.at), program.lineOf(misuse.at), thing].join("\n");
      if (!faults.has(key)) faults.set(key, { rule: "storage-in-hook", at: misuse.at, ...explain(misuse, run) });
    }
  }
  return [...faults.values()];
}

function explain(misuse: Misuse, { code, machine }: Run): Pick<Fault, "message" | "fix"> {
  const [entry, module] = [nameOf(code), machine.subject.contract.name];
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
  const advice = machine.notes.has(`writes:${misuse.variable.id}`)
    ? "Write it in an external function that checks its caller, and call that on CONTROL."
    : `Use it ${getter}.${fixed}`;
  return {
    message: `${where}, so ${name} here is the execution environment's storage, not the module's.`,
    fix: `${advice}${otherwise}`,
  };
}
