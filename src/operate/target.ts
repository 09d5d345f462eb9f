import { getAddress } from "ethers";
import { address as addressRule } from "../base/address";
import { AtlasError } from "../base/errors";
import { check } from "../base/input";
import { printable } from "../base/text";
import { sameAddress } from "../protocol/operations";
import { isOnChain, quoteTyped, type RecordEntry } from "../deploy";
import type { OperationContext } from "./context";
import type { IgnitionTarget } from "./ignition-targets";
import { nearest } from "./actions";

/** An address, and what the project's record knows of it. */
export interface OperationTarget {
  address: string;
  id?: string;
  entry?: RecordEntry;
}

/** What to call a target in a message. */
export function nameOf({ id, address }: Pick<OperationTarget, "id" | "address">): string {
  return id ?? address;
}

/** Finds what an address stands for, or in any letter case an id of the record or of Ignition. */
export async function findTarget(context: OperationContext, word: string): Promise<OperationTarget> {
  const typed = word.trim();
  if (/^0x[\da-f]{20,}$/i.test(typed))
    return atAddress(context, check(addressRule, typed, "The argument that starts with 0x"));

  const { contracts } = await context.record();
  const ids = Object.keys(contracts);
  const matches = ids.includes(typed) ? [typed] : ids.filter((id) => id.toLowerCase() === typed.toLowerCase());
  if (matches.length === 1) return recordedTarget(context, matches[0], contracts[matches[0]]);
  const fromIgnition = await context.ignitionTargets();
  const target = matches.length === 0 ? pickFromIgnition(fromIgnition, typed) : undefined;
  if (target) return target;
  const known = [...ids, ...fromIgnition.map(({ id }) => shortId(id))];
  const hint = known.length > 0 ? `Did you mean ${printable(nearest(typed, known), 100)}?` : "Check --network.";
  throw new AtlasError(
    "UNKNOWN_CONTRACT",
    `This project's records of chain ${context.chain.id} have no module or solver ${quoteTyped(typed)}.`,
    `${hint} For a contract that was deployed another way, give its address.`,
  );
}

/** An entry of the record, once the chain has confirmed it. */
export async function recordedTarget(
  { chain }: OperationContext,
  key: string,
  entry: RecordEntry,
): Promise<OperationTarget> {
  const [id, address] = [printable(key, 100), getAddress(entry.address)];
  if (await isOnChain(chain, entry)) return { id, address, entry };
  throw new AtlasError(
    "RECORD_STALE",
    `The record has ${id} at ${address}, but chain ${chain.id} does not have that code there.`,
    "Check the network's url. If the chain was reset, run atlas:deploy with --redeploy.",
  );
}

async function atAddress(context: OperationContext, address: string): Promise<OperationTarget> {
  const entries = Object.entries((await context.recordIfReadable())?.contracts ?? {});
  const [id, entry] = entries.find(([, candidate]) => sameAddress(candidate.address, address)) ?? [];
  if (id && entry && (await isOnChain(context.chain, entry))) return { id: printable(id, 100), address, entry };
  return { id: (await context.ignitionTargets()).find((target) => target.address === address)?.id, address };
}

// Ignition's id is `Module#Contract`, and the second half is enough if it leads to one address.
function pickFromIgnition(targets: IgnitionTarget[], typed: string): OperationTarget | undefined {
  const matches = targets.filter(({ id }) =>
    [id, shortId(id)].some((name) => name.toLowerCase() === typed.toLowerCase()),
  );
  if (new Set(matches.map(({ address }) => address)).size <= 1)
    return matches[0] && { id: matches[0].id, address: matches[0].address };
  throw new AtlasError(
    "AMBIGUOUS_CONTRACT",
    `Ignition has deployed more than one contract ${quoteTyped(typed)} on this chain.`,
    `Give the address of one: ${matches.map(({ id, address }) => `${address} (${id})`).join(", ")}.`,
  );
}

function shortId(id: string): string {
  return id.slice(id.indexOf("#") + 1);
}
