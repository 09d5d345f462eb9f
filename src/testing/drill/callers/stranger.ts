import { getChangedSlots } from "../../../chain/dev-node";
import { encodeFunction } from "../../../core/contract";
import { transact } from "../../../core/send";
import { abi } from "../../../generated/abi/CallerProbe";
import type { Runtime } from "../../runtime";
import { distinct } from "../amounts";
import type { Problem } from "../report";
import { undoing } from "../snapshot";
import type { Candidate } from "./candidates";
import { deployProbe, EFFECT, type Probe, PROBE_GAS, type CallSubject, tryCalls } from "./probe";

/** Each of these costs a transaction and a trace. */
const MAX_KEPT_CALLS_PER_FUNCTION = 4;
const THEFT = EFFECT.callerGained | EFFECT.victimLost;

/** What a stranger's calls did. */
export interface StrangerResult {
  problems: Problem[];
  /** The functions that let the stranger in at all, soundly or not. */
  open: Set<string>;
}

/** Tries each call from a stranger's contract. Recording something under one's own address is sound. */
export async function callAsStranger(
  runtime: Runtime,
  probe: Probe,
  subject: CallSubject,
  calls: Candidate[],
): Promise<StrangerResult> {
  const effects = await tryCalls(probe, subject, calls);
  const admitted = calls.map((call, i) => ({ ...call, effect: effects[i] })).filter(({ effect }) => effect !== 0);
  const open = new Set(admitted.map(({ name }) => name));
  const writing = admitted.filter(({ effect }) => effect & EFFECT.writes);

  // What is open to theft already says nothing about the call before it.
  const robbed = new Set(admitted.filter(({ effect }) => effect & THEFT).map(({ name }) => name));
  const followUps = calls.filter(({ name }) => !robbed.has(name));

  const harmOf = async (own: typeof admitted): Promise<string | undefined> => {
    if (own.some(({ effect }) => effect & EFFECT.victimLost)) return "took a user's funds";
    if (own.some(({ effect }) => effect & EFFECT.callerGained)) return "took funds, or an approval for them";
    // Paying an account what it is due is sound, whoever asks.
    const unpaid = own.filter(({ effect }) => !(effect & EFFECT.targetPaid));
    for (const call of unpaid.slice(0, MAX_KEPT_CALLS_PER_FUNCTION)) {
      const harm = await harmToStorage(runtime, probe, subject, call, followUps);
      if (harm) return harm;
    }
    return undefined;
  };

  const problems: Problem[] = [];
  for (const name of distinct(writing.map((call) => call.name))) {
    const harm = await harmOf(writing.filter((call) => call.name === name));
    if (harm) problems.push(strangerCall(name, `A stranger called ${name}, and ${harm}.`));
  }
  return { problems, open };
}

/** A finding about a function that admits a caller which it should not. */
export function strangerCall(name: string, cause: string): Problem {
  const remedy =
    "Check msg.sender against an address that the contract knows. Calldata, trailer included, proves nothing.";
  return { rule: "stranger-call", key: name, cause, remedy };
}

async function harmToStorage(
  runtime: Runtime,
  probe: Probe,
  subject: CallSubject,
  call: Candidate,
  all: Candidate[],
): Promise<string | undefined> {
  const { slots, thefts, repeated } = await undoing(probe.rpc, async () => {
    const changed = await changedSlots(probe, subject, call);
    if (changed.length === 0) return { slots: changed, thefts: [], repeated: [] };
    const effects = await tryCalls(probe, subject, all);
    const again = call.bare ? await changedSlots(probe, subject, call) : [];
    return { slots: changed, thefts: all.filter((_, i) => effects[i] & THEFT), repeated: again };
  });
  if (slots.length === 0) return undefined;
  if (thefts.length > 0) return `could then take funds with ${thefts[0].name}`;
  // A counter or a timestamp changes again with every call, and takes nothing from the caller.
  if (slots.every((slot) => repeated.includes(slot))) return undefined;
  const ofSecond = await undoing(probe.rpc, async () => changedSlots(await deployProbe(runtime), subject, call));
  return slots.every((slot) => ofSecond.includes(slot)) ? "changed a setting or another account's record" : undefined;
}

/** Makes a call for real, and gives the slots of the target that it changed. */
async function changedSlots(probe: Probe, subject: CallSubject, call: Candidate): Promise<string[]> {
  const { address, owner, rpc } = probe;
  if (!((await tryCalls(probe, subject, [call]))[0] & EFFECT.writes)) return [];
  const data = encodeFunction(abi, "makeCalls", [{ ...subject, calls: [call.data] }]);
  const receipt = await transact(rpc, owner, { to: address, data, gasLimit: PROBE_GAS / 10n }, "The drill's call");
  return getChangedSlots(rpc, receipt, subject.target);
}
