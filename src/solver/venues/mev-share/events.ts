import { z } from "zod";
import { tryParseJson } from "../../../base/json";
import { checksummed } from "../../../protocol/encoding";
import { hintsOfForwardData } from "../../../protocol/svr";
import type { AtlasAuction } from "../atlas/types";

const address = z.string().regex(/^0x[\da-f]{40}$/i);
// The sender chooses what an event shows, so anything but its hash may be missing.
const EVENT = z.object({
  hash: z.string().regex(/^0x[\da-f]{64}$/i),
  txs: z.array(z.object({ callData: z.string().nullish() })).nullish(),
  logs: z.array(z.object({ address })).nullish(),
});

/** An event, with the hints that an auction on Atlas would have. */
export interface HintedEvent {
  hash: string;
  hints: NonNullable<AtlasAuction["hints"]>;
}

/**
 * Reads an event of the stream. It gives one for each SVR update in it, since each moves other markets, or else one
 * with the `pools` that logged something. Undefined if it is malformed.
 */
export function readEvent(data: string): HintedEvent[] | undefined {
  const event = EVENT.safeParse(tryParseJson(data)).data;
  if (!event) return undefined;
  const hash = event.hash.toLowerCase();
  const updates = (event.txs ?? []).flatMap(({ callData }) => hintsOfForwardData(callData ?? "") ?? []);
  // Of two updates of one aggregator, the later one's price stands.
  const latest = new Map(updates.map((hints) => [hints.aggregator, hints]));
  if (latest.size > 0) return Array.from(latest.values(), (hints) => ({ hash, hints }));
  const pools = [...new Set(event.logs?.map((log) => checksummed(log.address.toLowerCase())))];
  return pools.length > 0 ? [{ hash, hints: { pools } }] : [];
}
