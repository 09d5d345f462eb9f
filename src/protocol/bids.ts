import { type CallConfigLike, encodeCallConfig, hasFlag } from "./flags";

/** A copy of the bids, best first: the highest, or with `invertBidValue` the lowest. Equal bids keep their order. */
export function orderBids<Bid extends { bidAmount: bigint }>(bids: readonly Bid[], config: CallConfigLike): Bid[] {
  const direction = hasFlag(encodeCallConfig(config), "invertBidValue") ? 1 : -1;
  return [...bids].sort((a, b) => direction * Number(a.bidAmount - b.bidAmount));
}
