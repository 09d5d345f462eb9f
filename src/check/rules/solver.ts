import type { FunctionDefinition } from "solidity-ast";
import type { RuleFinding } from "../findings";
import { construct } from "../flow/construction";
import type { LastingEffect } from "../flow/effects";
import { selectorOf } from "../flow/selectors";
import { INPUT, party, type Value } from "../flow/value";
import { mayWrite, nameOf, type CheckedContract } from "../subject";
import { uncheckedInitiators } from "./flash-loans";
import { paidToAtlas } from "./paid-to-atlas";
import { pullsBySolver } from "./pulls";
import { outcomesWithout, placeOf, type FunctionRun, run, runsOwnCode } from "./run";

const ENTRY_SELECTOR = selectorOf("atlasSolverCall(address,address,address,uint256,bytes,bytes)");
const ENTRY_ARGS: Value[] = [party("signer"), INPUT, INPUT, { ...INPUT, from: ["input", "bid"] }];

/** The `atlasSolverCall` that Atlas calls, and not an overload of it. */
export function solverEntry(subject: CheckedContract): FunctionDefinition | undefined {
  const exact = subject.functions.find(({ functionSelector }) => functionSelector === ENTRY_SELECTOR);
  return exact ?? subject.implementation("atlasSolverCall");
}

/** Runs every rule for solvers. */
export function checkSolver(subject: CheckedContract): RuleFinding[] {
  // Behind a proxy, the address that the constructor saw is not address(this).
  const immutables = new Map([...construct(subject).immutables].filter(([, { name }]) => name !== "module"));
  const entryCode = solverEntry(subject);
  const entries = entryCode && !subject.isBase(entryCode) ? [run(subject, entryCode, { immutables }, ENTRY_ARGS)] : [];
  const strategies = subject
    .entryPoints()
    .filter((code) => code !== entryCode && mayWrite(code))
    .map((code) => run(subject, code, { immutables }));
  const all = [...entries, ...strategies];
  return [
    ...entries.flatMap((entry) => unguardedEntry(entry, strategies)),
    ...strategies.flatMap(unguardedStrategy),
    ...uncheckedInitiators(strategies, all),
    ...paidToAtlas(entries, strategies),
    ...pullsBySolver(all),
  ];
}

function unguardedStrategy(strategy: FunctionRun): RuleFinding[] {
  const { code, machine } = strategy;
  const name = nameOf(code);
  const outcomes = outcomesWithout(strategy, "vetted:caller").filter((outcome) => !isHarmless(name, outcome));
  if (outcomes.length === 0) return [];

  const { kind, at } = outcomes.find((outcome) => outcome.kind !== "event") ?? outcomes[0];
  const action = new Map([
    ["event", "emits an event"],
    ["write", "writes storage"],
  ]).get(kind);
  const origin = machine.notes.has("readsOrigin")
    ? " tx.origin is no guard: any contract in the same transaction passes it."
    : "";
  return [
    {
      rule: "unguarded-strategy",
      severity: kind === "event" || !runsOwnCode(strategy) ? "warning" : "error",
      at: code,
      message: `Anyone can call ${name}, which ${action ?? "calls out"} at ${placeOf(strategy, at)} on a path with no check of msg.sender.${origin}`,
      fix: "Revert unless msg.sender is address(this) for a strategy, the owner for a setting, or the pool that you called for a callback.",
    },
  ];
}

/** Anyone must be able to pay the contract, and it may log, count or wrap the payment. */
function isHarmless(name: string, outcome: LastingEffect): boolean {
  if (outcome.kind === "trailer") return true;
  if (outcome.kind === "event") return /^(receive|fallback|onERC\d+(Batch)?Received)$/.test(name);
  return name === "receive" && (outcome.kind === "wrap" || (outcome.kind === "write" && outcome.change === "add"));
}

function unguardedEntry(entry: FunctionRun, strategies: FunctionRun[]): RuleFinding[] {
  const { code, machine } = entry;
  const { state, notes } = machine;
  if (!state.live) return [];
  const faults: RuleFinding[] = [];
  const report = (problem: string, remedy: string, severity?: RuleFinding["severity"]): void => {
    const fix = `Give it SolverBase's modifier safetyFirst(executionEnvironment, solverOpFrom), or ${remedy}.`;
    faults.push({ rule: "unguarded-solver-entry", severity, at: code, message: `atlasSolverCall ${problem}.`, fix });
  };

  const wrongCaller = notes.has("comparesCallerWithInsider") && !notes.has("comparesCallerWithOutsider");
  if (!notes.has("checksCaller") || wrongCaller || outcomesWithout(entry, "vetted:caller").length > 0) {
    report("does not make sure that its caller is Atlas", "revert unless msg.sender is Atlas");
  }
  if (!notes.has("checksSigner") || outcomesWithout(entry, "vetted:signer").length > 0) {
    report(
      "does not make sure who signed the operation, so any bonded account can run this solver",
      "revert unless its first parameter is the owner",
    );
  }

  const remedy = "end with IAtlas(atlas).reconcile";
  if (notes.has("callsItself") && strategies.some((strategy) => strategy.machine.notes.has("reconciles")))
    return faults;
  if (!notes.has("reconciles")) {
    report("never calls reconcile, so every bid fails with CallbackNotCalled and is charged for its gas", remedy);
  } else if (outcomesWithout(entry, "reconciled").some(({ kind }) => kind !== "event")) {
    report(
      "calls reconcile on some paths only, and on the others the bid fails with CallbackNotCalled",
      remedy,
      "warning",
    );
  }
  return faults;
}
