import { min } from "../base/bigint";
import type { Reason } from "../explain";
import { isOrderedAuction, MAX_ORDERED_BIDS } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import type { SolverOperation } from "../protocol/operations";
import type { AuctionTerms, BidVerdict } from "./bid-checks";
import { fitsMetacall, gasLimitFor } from "./gas-limit";
import { policyOf } from "./policy";
import { DROPPED, overCap } from "./reasons";
import type { AuctionParams } from "./types";

/** The bids to send, in the metacall's order, and why each of the others is left out. */
export interface BidSelection {
  kept: SolverOperation[];
  dropped: Map<SolverOperation, Reason>;
  /** The metacall's gas limit. On a rollup it is a close estimate. */
  gas: bigint;
}

/** What a selection is made from. */
export interface SelectionInput {
  /** Every bid, best first. */
  verdicts: ReadonlyMap<SolverOperation, BidVerdict>;
  terms: AuctionTerms;
  /** Whether a signer has an operation in a metacall that is on its way. */
  isBusy: (signer: string) => boolean;
  /** A lower cap on the bids than the policy's, and the reason for it. */
  cap?: { bids: number; reason: Reason };
}

/** Chooses and orders an auction's bids. It asks the chain nothing, so no other auction can take a signer meanwhile. */
export function selectBids(params: AuctionParams, { verdicts, terms, isBusy, cap }: SelectionInput): BidSelection {
  const { userOp } = params;
  const policy = policyOf(params);
  const maxGas = min(terms.maxGas, policy.maxGas(terms.gasPrice));
  const ranked = [...verdicts.keys()];
  const dropped = new Map<SolverOperation, Reason>();
  let kept: SolverOperation[] = [];

  const rollupGas = (bids: SolverOperation[]): bigint =>
    bids.reduce((sum, bid) => sum + (verdicts.get(bid)!.rollupGas ?? 0n), terms.rollupGas);

  function checkRoom(bid: SolverOperation, bids: SolverOperation[]): Reason | undefined {
    if (kept.some(({ from }) => from === bid.from)) return DROPPED.oneEach;
    if (isBusy(bid.from)) return DROPPED.busy;
    const leadsAlone = hasFlag(userOp.callConfig, "solverAuctioneer") && bids[0].from === params.auctioneer.address;
    if (leadsAlone && bids.length > 1) return DROPPED.alone;
    if (isOrderedAuction(userOp.callConfig) && bids.length > MAX_ORDERED_BIDS) return DROPPED.outranked;
    return fitsMetacall(userOp, bids, { rollupGas: rollupGas(bids), maxGas }) ? undefined : DROPPED.full;
  }

  function consider(bid: SolverOperation): void {
    const { broken, failure } = verdicts.get(bid)!;
    const bids = ranked.filter((each) => each === bid || kept.includes(each));
    let reason = broken ?? checkRoom(bid, bids) ?? failure;
    if (bids.length > policy.maxBids) reason ??= overCap(policy.maxBids);
    if (cap && bids.length > cap.bids) reason ??= cap.reason;
    if (reason) dropped.set(bid, reason);
    else kept = bids;
  }

  // Slots that no solver with a good record takes are open to the rest.
  for (const bid of ranked) if (verdicts.get(bid)!.hasGoodRecord && kept.length < policy.prioritySlots) consider(bid);
  for (const bid of ranked) if (!kept.includes(bid) && !dropped.has(bid)) consider(bid);
  return { kept: policy.arrange(kept, userOp), dropped, gas: gasLimitFor(userOp, kept, rollupGas(kept)) };
}
