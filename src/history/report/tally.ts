import { hasFlag } from "../../protocol/flags";
import type { MetacallSink } from "../metacalls/metacall-index";
import { AUCTION_STATUSES, type IndexedBid, type IndexedMetacall } from "../metacalls/types";
import { BidTally } from "./bid-tally";
import { entryOf } from "./counts";
import { Timeline } from "./timeline";
import type { BundlerResult, ListedMetacall, ReportTarget, Totals } from "./types";

/** Those of an auction's parties that a target can be. */
export type Parties = Pick<IndexedMetacall, "module" | "user" | "auctioneer" | "beneficiary"> & {
  bundler?: string;
  bids: readonly Pick<IndexedBid, "solver" | "from">[];
};

/** Whether a target had a part in an auction. An account may have had any. */
export function involves({ kind, address }: ReportTarget, parties: Parties): boolean {
  if (parties.module === address) return true;
  if (kind === "module") return false;
  const { user, auctioneer, bundler, beneficiary, bids } = parties;
  if (bids.some(({ solver, from }) => solver === address || from === address)) return true;
  return user === address || auctioneer === address || bundler === address || beneficiary === address;
}

/** Adds up the auctions of one target. */
export class Tally implements MetacallSink {
  readonly auctions = Object.fromEntries(["total", ...AUCTION_STATUSES].map((key) => [key, 0])) as Totals["auctions"];
  readonly bids = new BidTally();
  readonly timeline = new Timeline();
  readonly gas: Totals["gas"] = { used: 0, charges: 0n, refunds: 0n, surcharge: 0n };
  readonly bundlers = new Map<string, BundlerResult>();
  /** The flags that each module was last seen with. */
  readonly callConfigs = new Map<string, number>();
  /** Metacalls that another contract sent: the target's, and those that name no module. */
  readonly indirect = { own: 0, unattributed: 0 };
  #listed: ListedMetacall[] = [];

  /**
   * @param maxListed How many of the latest metacalls to keep.
   * @param knownStatuses By transaction, for what the logs leave unclear.
   */
  constructor(
    private readonly target: ReportTarget,
    private readonly maxListed: number,
    private readonly knownStatuses: ReadonlyMap<string, IndexedMetacall["status"]> = new Map(),
  ) {}

  add(metacall: IndexedMetacall): void {
    const { module, callConfig, hash } = metacall;
    if (module === undefined) this.indirect.unattributed++;
    if (!involves(this.target, metacall)) return;
    if (metacall.indirect) this.indirect.own++;
    if (module !== undefined && callConfig !== undefined) this.callConfigs.set(module, callConfig);
    const status = metacall.status === "unclear" ? (this.knownStatuses.get(hash) ?? "unclear") : metacall.status;
    this.addAuction({ ...metacall, status });
    const [fee, refund, surcharge] = [metacall.fee, metacall.refund, metacall.surcharge].map(BigInt);
    this.addTransaction(metacall, fee, refund);
    this.gas.refunds += refund;
    this.gas.surcharge += surcharge;
    this.gas.charges += refund + surcharge;
    if (this.maxListed > 0) this.#list(metacall, { status, fee, refund, surcharge });
  }

  /** Counts an auction and its bids, whether or not a transaction came of it. */
  addAuction({ module, status, time, bids }: Pick<IndexedMetacall, "module" | "status" | "time" | "bids">): void {
    this.auctions.total++;
    this.auctions[status]++;
    this.timeline.add(time, status === "won");
    const callConfig = module === undefined ? undefined : this.callConfigs.get(module);
    this.bids.add(bids, hasFlag(callConfig ?? 0, "invertBidValue"));
  }

  /** Counts what a transaction cost its bundler. */
  addTransaction(
    { bundler, beneficiary, value, gasUsed }: Pick<IndexedMetacall, "bundler" | "beneficiary" | "value" | "gasUsed">,
    fee: bigint,
    refund: bigint,
  ): void {
    const result = entryOf(this.bundlers, bundler, emptyBundlerResult);
    result.transactions++;
    result.fees += fee;
    result[beneficiary ? "refundsToOthers" : "refunds"] += refund;
    result.net = result.refunds - result.fees;
    if (value) result.value += BigInt(value);
    this.gas.used += gasUsed;
  }

  /** The latest metacalls, oldest first. */
  listed(): ListedMetacall[] {
    return (this.#listed = this.#listed.sort((a, b) => a.block - b.block).slice(-this.maxListed));
  }

  #list(metacall: IndexedMetacall, figures: Pick<ListedMetacall, "status" | "fee" | "refund" | "surcharge">): void {
    const { time, block, hash, module, user, bundler, gasUsed } = metacall;
    const won = metacall.bids.filter(({ status }) => status === "won");
    const amount = won.length > 0 ? won.reduce((sum, bid) => sum + BigInt(bid.amount), 0n) : undefined;
    const bids = { bids: metacall.bids.length, winners: won.map(({ solver }) => solver), token: won[0]?.token, amount };
    const length = this.#listed.push({ time, block, hash, module, user, bundler, gasUsed, ...bids, ...figures });
    if (length >= 2 * this.maxListed) this.listed();
  }
}

/** The result of a bundler that has sent nothing. */
export function emptyBundlerResult(): BundlerResult {
  return { transactions: 0, fees: 0n, refunds: 0n, net: 0n, refundsToOthers: 0n, value: 0n };
}
