import type { CoreContext } from "../core/context";
import { readAtlasWords } from "../core/read";
import type { Reason } from "../explain";
import { encodeCall } from "../protocol/encoding";
import { type SolverOperation, ZERO_ADDRESS } from "../protocol/operations";
import { STANDARD_POLICY } from "./policy";
import type { AuctionPolicy } from "./types";

/** A record on Atlas that earns a solver the slots that are kept. */
export interface GoodRecord {
  minWins: number;
  /** Wins, out of wins and failures. */
  minWinRate: number;
}

/** The rules that an app or an operator sets for one auction's bids. */
export interface BidRules {
  minBid: bigint;
  maxBids: number;
  prioritySlots: number;
  goodRecord: GoodRecord;
  /** Signers that count as having a good record. */
  listedSolvers: readonly string[];
  onlyListed: boolean;
  /** Whether an auction with no bid left comes to nothing, even if its module would run the user's call. */
  needsBid: boolean;
}

/** The record that is good unless an operator says otherwise. One win is cheap to stage, so it takes several. */
export const GOOD_RECORD: GoodRecord = { minWins: 3, minWinRate: 0.8 };

const NOT_LISTED: Reason = {
  code: "SolverNotListed",
  cause: "This auction takes only the solvers that the auctioneer lists.",
  remedy: "Ask its operator to list your signer.",
};

/** The decisions that follow from an auction's rules. */
export function policyOfRules(context: CoreContext, rules: BidRules): Partial<AuctionPolicy> {
  const { minBid, maxBids, prioritySlots, listedSolvers } = rules;
  const belowFloor = ({ bidAmount }: SolverOperation): Reason => ({
    code: "BidBelowFloor",
    cause: `It bids ${bidAmount}, below this auction's floor of ${minBid}.`,
    remedy: "Sign a bidAmount of at least the floor, under exPostBids too.",
  });
  return {
    maxBids,
    prioritySlots: Math.min(prioritySlots, maxBids),
    hasGoodRecord: ({ from }) => listedSolvers.includes(from) || hasGoodRecord(context, from, rules.goodRecord),
    screen(bid) {
      if (rules.onlyListed && !listedSolvers.includes(bid.from)) return NOT_LISTED;
      return bid.bidAmount < minBid ? belowFloor(bid) : undefined;
    },
    ...(rules.needsBid && { shouldSend: (kept) => kept.length > 0 }),
  };
}

/** The decisions of an auction whose caller sends the metacall. Unless `namesBundler`, anyone may. */
export function returningPolicy(namesBundler: boolean): Partial<AuctionPolicy> {
  return {
    sign: (draft, params) =>
      STANDARD_POLICY.sign(
        namesBundler ? draft : { ...draft, dAppOp: { ...draft.dAppOp, bundler: ZERO_ADDRESS } },
        params,
      ),
    deliver: ({ bundle }) => Promise.resolve({ bundle }),
  };
}

async function hasGoodRecord({ rpc, addresses }: CoreContext, signer: string, good: GoodRecord): Promise<boolean> {
  const words = await readAtlasWords(rpc, addresses.atlas, encodeCall("accessData(address)", signer), "pending");
  const [wins, failures] = words.slice(2, 4).map(Number);
  return wins >= good.minWins && wins >= good.minWinRate * (wins + failures);
}
