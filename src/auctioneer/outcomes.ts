import { toQuantity } from "ethers";
import type { Reason } from "../explain/types";
import type { MetacallResult } from "../sdk/result/types";
import type { BidFate, Settlement } from "./types";
import { RESULTS } from "../protocol/gateway-wire";

const KEPT_MS = 3_600_000;
const RANKS: BidFate["status"][] = ["won", "failed", "skipped", "dropped"];

/** What `gateway_getAuction` answers. It leaves out calldata, so that many can be kept. */
export interface Outcome {
  auctionId: string;
  userOpHash: string;
  /** `unsent`: no bid was left, and the module needs one. `error`: it could not be settled. */
  status: "open" | "settling" | "unsent" | "error" | MetacallResult["status"];
  transactionHash?: string;
  reason?: Reason;
  bids: (Pick<BidFate, "status" | "reason"> & { from: string; solver: string; bidAmount: string })[];
}

/** The bids of a settlement, as an outcome lists them. A winner's amount is what it was measured to pay. */
export function listBids({ bids, result }: Settlement): Outcome["bids"] {
  return bids.map(({ solverOp: { from, solver, bidAmount }, status, reason }) => {
    const paid = status === "won" ? result?.winners.find((winner) => winner.from === from)?.bid : undefined;
    return { from, solver, bidAmount: toQuantity(paid ?? bidAmount), status, reason };
  });
}

/** The answer to a signer's result query. Of several bids, the one that got furthest counts. */
export function resultFor(outcome: Outcome | undefined, userOpHash: string, from: string): string {
  const own = outcome?.userOpHash === userOpHash.toLowerCase() ? outcome.bids.filter((bid) => bid.from === from) : [];
  const best = own.sort((a, b) => RANKS.indexOf(a.status) - RANKS.indexOf(b.status)).at(0);
  return best ? (best.reason?.code ?? RESULTS.included) : RESULTS.notFound;
}

/** The outcomes of the last hour, up to a number. */
export class Outcomes {
  readonly #kept = new Map<string, { outcome: Outcome; until: number }>();

  constructor(
    private readonly most: number,
    private readonly now: () => number = Date.now,
  ) {}

  /** Keeps an outcome, at the cost of the oldest if need be. */
  add(outcome: Outcome): void {
    this.#kept.set(outcome.auctionId, { outcome, until: this.now() + KEPT_MS });
    for (const [id, { until }] of this.#kept) {
      if (this.#kept.size <= this.most && until > this.now()) break;
      this.#kept.delete(id);
    }
  }

  /** An auction's outcome, if it is still kept. */
  get(auctionId: string): Outcome | undefined {
    const entry = this.#kept.get(auctionId);
    return entry && entry.until > this.now() ? entry.outcome : undefined;
  }
}
