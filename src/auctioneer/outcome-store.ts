import { toQuantity } from "../base/bigint";
import { type Clock, systemClock } from "../base/clock";
import type { Reason } from "../explain";
import type { BidResult, AuctionSettlement, MinedMetacall } from "./types";
import { RESULTS } from "../protocol/gateway-wire";

const KEPT_MS = 3_600_000;
const RANKS: BidResult["status"][] = ["won", "failed", "skipped", "dropped"];

/** What `gateway_getAuction` answers. It leaves out calldata, so that many can be kept. */
export interface AuctionOutcome {
  auctionId: string;
  userOpHash: string;
  /** `unsent`: no metacall was mined. `returned`: its caller got the operations. `error`: it could not be settled. */
  status: "open" | "settling" | "unsent" | "returned" | "error" | MinedMetacall["status"];
  transactionHash?: string;
  reason?: Reason;
  bids: (Pick<BidResult, "status" | "reason"> & { from: string; solver: string; bidAmount: string })[];
}

/** The bids of a settlement, as an outcome lists them. */
export function listBids({ bids, result }: AuctionSettlement): AuctionOutcome["bids"] {
  return bids.map((bid) => {
    const { solverOp, status, reason } = bid;
    return { from: solverOp.from, solver: solverOp.solver, bidAmount: toQuantity(paidBy(bid, result)), status, reason };
  });
}

/** What a winner was measured to pay, and what any other bid offered. */
export function paidBy({ solverOp: { from, bidAmount }, status }: BidResult, result?: MinedMetacall): bigint {
  return (status === "won" ? result?.winners.find((winner) => winner.from === from)?.bid : undefined) ?? bidAmount;
}

/** The answer to a signer's result query. Of several bids, the one that got furthest counts. */
export function resultFor(outcome: AuctionOutcome | undefined, userOpHash: string, from: string): string {
  const own = outcome?.userOpHash === userOpHash.toLowerCase() ? outcome.bids.filter((bid) => bid.from === from) : [];
  const best = own.sort((a, b) => RANKS.indexOf(a.status) - RANKS.indexOf(b.status)).at(0);
  return best ? (best.reason?.code ?? RESULTS.included) : RESULTS.notFound;
}

/** The outcomes of the last hour, up to a number. */
export class OutcomeStore {
  readonly #kept = new Map<string, { outcome: AuctionOutcome; until: number }>();

  constructor(
    private readonly max: number,
    private readonly clock: Clock = systemClock,
  ) {}

  /** Keeps an outcome, at the cost of the oldest if need be. */
  add(outcome: AuctionOutcome): void {
    this.#kept.set(outcome.auctionId, { outcome, until: this.clock.now() + KEPT_MS });
    for (const [id, { until }] of this.#kept) {
      if (this.#kept.size <= this.max && until > this.clock.now()) break;
      this.#kept.delete(id);
    }
  }

  /** An auction's outcome, if it is still kept. */
  get(auctionId: string): AuctionOutcome | undefined {
    const entry = this.#kept.get(auctionId);
    return entry && entry.until > this.clock.now() ? entry.outcome : undefined;
  }
}
