import { signDAppOperation } from "../core/actions/sign";
import { orderBids } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import { sendBundle } from "./bundler";
import type { AuctionParams, AuctionPolicy } from "./types";

/** The decisions of a development chain's auction, which allow all that Atlas does. */
export const STANDARD_POLICY: AuctionPolicy = {
  checksOnArrival: false,
  readsFigures: true,
  simulatesBundle: false,
  queue: "every auction",
  signerWaitMs: 0,
  maxBids: Infinity,
  prioritySlots: 0,
  hasGoodRecord: () => false,
  maxGas: () => TRANSACTION_GAS_CAP,
  rank: (bids, { callConfig }) => orderBids(bids, callConfig),
  screen: () => undefined,
  // Atlas ranks ex-post bids itself, and gives a tie to the later position.
  arrange: (kept, { callConfig }) => (hasFlag(callConfig, "exPostBids") ? kept.toReversed() : [...kept]),
  // A metacall that is rejected for want of bids would waste the user's nonce.
  shouldSend: (kept, { callConfig }) =>
    kept.length > 0 || (hasFlag(callConfig, "zeroSolvers") && !hasFlag(callConfig, "requireFulfillment")),
  onClose: () => undefined,
  reserve: () => undefined,
  sign: async (draft, { context, auctioneer }) => ({
    ...draft,
    dAppOp: await signDAppOperation(context, draft.dAppOp, auctioneer),
  }),
  deliver: sendBundle,
  onResult: () => undefined,
};

/** An auction's own decisions, and the standard ones for the rest. */
export function policyOf({ policy }: Pick<AuctionParams, "policy">): AuctionPolicy {
  return { ...STANDARD_POLICY, ...policy };
}
