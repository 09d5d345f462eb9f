import { randomInt } from "node:crypto";
import type { CoreContext } from "../core/context";
import { readWords } from "../core/read";
import { decodeAddress, encodeCall, word } from "../protocol/encoding";
import type { UserOperation } from "../protocol/operations";

/** The hints that a module gives for an operation that came with none: the pools that its `getPoolHints` lists. */
export async function readModuleHints(
  { rpc }: CoreContext,
  { control, data }: UserOperation,
): Promise<Record<string, unknown> | undefined> {
  const digits = data.slice(2);
  const tail = word(digits.length / 2) + digits.padEnd(Math.ceil(digits.length / 64) * 64, "0");
  const [offset, length, ...words] = await readWords(rpc, control, encodeCall("getPoolHints(bytes)", { tail }));
  const pools = words.flatMap((value) => decodeAddress(value)?.toLowerCase() ?? []);
  const isList = offset === 32n && length === BigInt(words.length) && pools.length === words.length;
  return isList && pools.length > 0 ? shuffleLists({ pools }) : undefined;
}

/** Hints with each list in a random order, as FastLane announces them. The order of a swap's pools shows its direction. */
export function shuffleLists(hints: Record<string, unknown>): Record<string, unknown> {
  const shuffled = (list: unknown[]): unknown[] =>
    list
      .map((item) => ({ item, rank: randomInt(2 ** 47) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  return Object.fromEntries(
    Object.entries(hints).map(([name, hint]) => [name, Array.isArray(hint) ? shuffled(hint) : hint]),
  );
}
