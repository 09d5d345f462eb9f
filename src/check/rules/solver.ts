import { id } from "ethers";
import type { FunctionDefinition } from "solidity-ast";
import type { Fault } from "../findings";
import { construct } from "../flow/construction";
import { runMessage } from "../flow/functions";
import { Machine } from "../flow/machine";
import type { Effect } from "../flow/state";
import { party, type Value } from "../flow/value";
import { mayWrite, nameOf, type Subject } from "../subject";
import type { Run } from "./hooks";

const ENTRY_SELECTOR = id("atlasSolverCall(address,address,address,uint256,bytes,bytes)").slice(2, 10);

/** Runs every rule for solvers. */
export function checkSolver(subject: Subject): Fault[] {
  // Behind a proxy, the address that the constructor saw is not address(this).
  const immutables = new Map([...construct(subject).immutables].filter(([, { name }]) => name !== "module"));
  const run = (code: FunctionDefinition, args?: Value[]): Run => {
    const machine = new Machine(subject, false, immutables);
    runMessage(machine, code, args);
    return { code, machine };
  };
  const entry =
    subject.functions.find(({ functionSelector }) => functionSelector === ENTRY_SELECTOR) ??
    subject.implementation("atlasSolverCall");
  const strategies = subject
    .entryPoints()
    .filter((code) => code !== entry && mayWrite(code))
    .map((code) => run(code));
  const entryFaults = entry && !subject.isBase(entry) ? unguardedEntry(run(entry, [party("signer")]), strategies) : [];
  return [...entryFaults, ...strategies.flatMap(unguardedStrategy)];
}

function unguardedStrategy({ code, machine }: Run): Fault[] {
  const name = nameOf(code);
  const isReceiver = /^(receive|fallback|onERC\d+(Batch)?Received)$/.test(name);
  // Being paid has to be open to all, and may be logged, counted or wrapped.
  const harmless: Effect["kind"][] = name === "receive" ? ["event", "tally", "wrap"] : isReceiver ? ["event"] : [];
  const effects = machine.state.effectsWithout("vetted:caller").filter(({ kind }) => !harmless.includes(kind));
  if (effects.length === 0) return [];

  const { kind, at } = effects.find((effect) => effect.kind !== "event") ?? effects[0];
  const { program } = machine.subject;
  const deed =
    kind === "event" ? "emits an event" : kind === "write" || kind === "tally" ? "writes storage" : "calls out";
  const where = `${program.isOwn(code) && program.fileOf(at) === program.fileOf(code) ? "line " : `${program.fileOf(at)}:`}${program.lineOf(at)}`;
  const origin = machine.notes.has("readsOrigin")
    ? " tx.origin is no guard: any contract in the same transaction passes it."
    : "";
  // A package may mean its function to be open, unless it leaves the decision to code of the user's.
  const isUsers = [...machine.entered.keys()].some((entered) => program.isOwn(program.declaration(entered) ?? code));
  return [
    {
      rule: "unguarded-strategy",
      severity: kind === "event" || !isUsers ? "warning" : "error",
      at: code,
      message: `Anyone can call ${name}, which ${deed} at ${where} on a path with no check of msg.sender.${origin}`,
      fix: "Revert unless msg.sender is address(this) for a strategy, the owner for a setting, or the pool that you called for a callback.",
    },
  ];
}

function unguardedEntry({ code, machine: { state, notes } }: Run, strategies: Run[]): Fault[] {
  if (!state.live) return [];
  const faults: Fault[] = [];
  const report = (problem: string, remedy: string, severity?: Fault["severity"]): void => {
    const fix = `Give it SolverBase's modifier safetyFirst(executionEnvironment, solverOpFrom), or ${remedy}.`;
    faults.push({ rule: "unguarded-solver-entry", severity, at: code, message: `atlasSolverCall ${problem}.`, fix });
  };

  const wrongCaller = notes.has("comparesCallerWithInsider") && !notes.has("comparesCallerWithOutsider");
  if (!notes.has("checksCaller") || wrongCaller || state.effectsWithout("vetted:caller").length > 0) {
    report("does not make sure that its caller is Atlas", "revert unless msg.sender is Atlas");
  }
  if (!notes.has("checksSigner") || state.effectsWithout("vetted:signer").length > 0) {
    report(
      "does not make sure who signed the operation, so any bonded account can run this solver",
      "revert unless its first parameter is the owner",
    );
  }

  const remedy = "end with IAtlas(atlas).reconcile";
  if (notes.has("callsItself") && strategies.some(({ machine }) => machine.notes.has("reconciles"))) return faults;
  if (!notes.has("reconciles")) {
    report("never calls reconcile, so every bid fails with CallbackNotCalled and is charged for its gas", remedy);
  } else if (state.effectsWithout("reconciled").some(({ kind }) => kind !== "event")) {
    report(
      "calls reconcile on some paths only, and on the others the bid fails with CallbackNotCalled",
      remedy,
      "warning",
    );
  }
  return faults;
}
