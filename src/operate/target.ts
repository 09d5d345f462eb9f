import { getAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { sameAddress } from "../protocol/operations";
import { toAddress } from "../sdk/input";
import type { Entry } from "../deploy/record/schema";
import { isOnChain } from "../deploy/record/stale";
import { printable, quoteTyped } from "../deploy/untrusted";
import type { Site } from "./site";
import { nearest } from "./words";

/** An address, and what the project's record knows of it. */
export interface Target {
  address: string;
  id?: string;
  entry?: Entry;
}

/** What to call a target in a message. */
export function nameOf({ id, address }: Pick<Target, "id" | "address">): string {
  return id ?? address;
}

/** Finds what an address, or an id of the record in any letter case, stands for. */
export async function findTarget(site: Site, word: string): Promise<Target> {
  const typed = word.trim();
  if (/^0x[\da-f]{20,}$/i.test(typed)) return atAddress(site, await toAddress(typed, "The word that starts with 0x"));

  const { contracts } = await site.record();
  const ids = Object.keys(contracts);
  const matches = ids.includes(typed) ? [typed] : ids.filter((id) => id.toLowerCase() === typed.toLowerCase());
  if (matches.length === 1) return recordedTarget(site, matches[0], contracts[matches[0]]);
  const hint = ids.length > 0 ? `Did you mean ${printable(nearest(typed, ids), 100)}?` : "Check --network.";
  throw new AtlasError(
    "UNKNOWN_CONTRACT",
    `This project's record of chain ${site.chain.id} has nothing ${quoteTyped(typed)}.`,
    `${hint} For a contract that was deployed another way, give its address.`,
  );
}

/** An entry of the record, once the chain has confirmed it. */
export async function recordedTarget({ chain }: Site, key: string, entry: Entry): Promise<Target> {
  const [id, address] = [printable(key, 100), getAddress(entry.address)];
  if (await isOnChain(chain, entry)) return { id, address, entry };
  throw new AtlasError(
    "RECORD_STALE",
    `The record has ${id} at ${address}, but chain ${chain.id} does not have that code there.`,
    "Check the network's url. If the chain was reset, run atlas:deploy with --redeploy.",
  );
}

async function atAddress(site: Site, address: string): Promise<Target> {
  const entries = Object.entries((await site.recordIfReadable())?.contracts ?? {});
  const [id, entry] = entries.find(([, candidate]) => sameAddress(candidate.address, address)) ?? [];
  return id && entry && (await isOnChain(site.chain, entry)) ? { id: printable(id, 100), address, entry } : { address };
}
