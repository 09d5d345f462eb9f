import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { formatUnits } from "../../base/amounts";
import type { BookedAuction } from "../../history";
import type { AuctioneerHealth } from "./types";

const BUCKETS = [0.01, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 10];
const HEALTH = { ok: 0, degraded: 1, down: 2 };

const tokens = (wei: bigint): number => Number(formatUnits(wei));

/** An auctioneer's Prometheus metrics, in a registry of their own. Amounts are in whole native tokens. */
export class AuctioneerMetrics {
  readonly #registry = new Registry();
  readonly #auctions = new Counter(this.#spec("auctions_total", "Auctions that ended", "module", "status"));
  readonly #refusals = new Counter(this.#spec("refusals_total", "Operations that were refused", "code"));
  readonly #bids = new Counter(this.#spec("bids_total", "Bids of auctions that ended", "module", "status"));
  readonly #dropped = new Counter(this.#spec("dropped_bids_total", "Bids that were not sent", "module", "code"));
  readonly #latency = new Histogram({
    ...this.#spec("close_to_send_seconds", "From an auction's close until its broadcast was answered"),
    buckets: BUCKETS,
  });
  readonly #paid = new Counter(this.#spec("gas_paid_total", "What the chain charged the bundlers"));
  readonly #refunded = new Counter(this.#spec("gas_refunded_total", "What Atlas paid back to the bundlers"));
  readonly #open = new Gauge(this.#spec("open_auctions", "Auctions that are open or being settled"));
  readonly #solvers = new Gauge(this.#spec("solver_connections", "Connections that have subscribed"));
  readonly #pending = new Gauge(this.#spec("pending_transactions", "Metacalls that may still be mined"));
  readonly #balance = new Gauge(this.#spec("bundler_balance", "A bundler's balance", "bundler"));
  readonly #low = new Gauge(this.#spec("bundler_low", "1 while a bundler's balance is low", "bundler"));
  readonly #budget = new Gauge(this.#spec("gas_budget", "The budget an hour for gas that is not refunded"));
  readonly #used = new Gauge(this.#spec("gas_budget_used", "Gas that was not refunded in the last hour"));
  readonly #health = new Gauge(this.#spec("health", "0 ok, 1 degraded, 2 down"));
  readonly #nodeAge = new Gauge(this.#spec("node_age_seconds", "The time since the node last answered a check"));

  /** A counter that first appears at 1 shows Prometheus no increase, so those that alerts watch start at 0. */
  constructor(modules: readonly string[]) {
    for (const module of modules) {
      for (const status of ["won", "unsolved", "failed", "rejected", "unsent"])
        this.#auctions.inc({ module, status }, 0);
    }
  }

  auction({ module, status, bids, transaction }: BookedAuction): void {
    this.#auctions.inc({ module, status });
    for (const bid of bids) {
      this.#bids.inc({ module, status: bid.status });
      if (bid.status === "dropped") this.#dropped.inc({ module, code: bid.code ?? "unknown" });
    }
    this.#paid.inc(tokens(transaction?.fee ?? 0n));
    this.#refunded.inc(tokens(transaction?.refund ?? 0n));
  }

  refusal(code: string): void {
    this.#refusals.inc({ code });
  }

  sent(msAfterClose: number): void {
    this.#latency.observe(msAfterClose / 1_000);
  }

  /** The text that Prometheus scrapes. */
  render(health: AuctioneerHealth, nodeAgeMs: number): Promise<string> {
    this.#open.set(health.openAuctions);
    this.#solvers.set(health.solvers);
    this.#pending.set(health.pendingTransactions);
    this.#budget.set(tokens(health.gasBudget.limit));
    this.#used.set(tokens(health.gasBudget.used));
    this.#health.set(HEALTH[health.status]);
    this.#nodeAge.set(nodeAgeMs / 1_000);
    for (const { address: bundler, balance, low } of health.bundlers) {
      this.#balance.set({ bundler }, tokens(balance));
      this.#low.set({ bundler }, Number(low));
    }
    return this.#registry.metrics();
  }

  #spec(
    name: string,
    help: string,
    ...labelNames: string[]
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } {
    return { name: `auctioneer_${name}`, help, labelNames, registers: [this.#registry] };
  }
}
