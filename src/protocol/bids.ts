import { check, uint } from "../base/input";
import { type CallConfigLike, encodeCallConfig, hasFlag } from "./flags";

/** A copy of the bids, best first: the highest, or with `invertBidValue` the lowest. Equal bids keep their order. */
export function orderBids<Bid extends { bidAmount: bigint }>(bids: readonly Bid[], config: CallConfigLike): Bid[] {
  const direction = hasFlag(encodeCallConfig(config), "invertBidValue") ? 1 : -1;
  return bids
    .map((bid, index) => ({ bid, amount: check(uint(), bid?.bidAmount, `bids[${index}].bidAmount`) }))
    .sort((a, b) => direction * Number(a.amount - b.amount))
    .map(({ bid }) => bid);
}

/** The most bids to send in an ordered auction. From about 18 failed turns, Atlas's settlement reverts the metacall. */
export const MAX_ORDERED_BIDS = 16;

/** Whether solvers run in the order of their list until one succeeds. */
export function isOrderedAuction(callConfig: number): boolean {
  return !hasFlag(callConfig, "exPostBids") && !hasFlag(callConfig, "multipleSuccessfulSolvers");
}
