import { signDAppOperation } from "../core/actions/sign";
import { orderBids } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import type { AuctionParams, AuctionPolicy } from "./types";

const STANDARD_POLICY: AuctionPolicy = {
  rank: (bids, { callConfig }) => orderBids(bids, callConfig),
  screen: () => undefined,
  // Atlas ranks ex-post bids itself, and gives a tie to the later position.
  arrange: (kept, { callConfig }) => (hasFlag(callConfig, "exPostBids") ? kept.toReversed() : [...kept]),
  // A metacall that is rejected for want of bids would waste the user's nonce.
  shouldSend: (kept, { callConfig }) =>
    kept.length > 0 || (hasFlag(callConfig, "zeroSolvers") && !hasFlag(callConfig, "requireFulfillment")),
  sign: async (draft, { context, auctioneer }) => ({
    ...draft,
    dAppOp: await signDAppOperation(context, draft.dAppOp, auctioneer),
  }),
  onResult: () => undefined,
};

/** An auction's own decisions, and the standard ones for the rest. */
export function policyOf({ policy }: AuctionParams): AuctionPolicy {
  return { ...STANDARD_POLICY, ...policy };
}
