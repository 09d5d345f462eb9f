import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { formatUnits } from "../../base/amounts";
import type { Ending } from "../ending";
import type { Health } from "./health";

/** A venue or strategy that puts an id in a cause would otherwise make a series for every intent. */
const MAX_CAUSES = 50;
const LABEL = /^[\w .-]{1,48}$/;
const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];
const BREAKER = { closed: 0, "half-open": 1, open: 2 };
const HEALTH = { ok: 0, degraded: 1, down: 2 };
const POSITION = { below: -1, within: 0, above: 1 };

/** An engine's Prometheus metrics, in a registry of their own. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly tallies = new Map<
    string,
    { won: number; settled: number; skipped: Set<string>; failed: Set<string> }
  >();
  private readonly intents = new Counter(this.spec("intents_total", "Intents that ended", ["venue", "status"]));
  private readonly skips = new Counter(this.spec("skips_total", "Skipped intents", ["venue", "cause"]));
  private readonly failures = new Counter(this.spec("failures_total", "Failed intents", ["venue", "cause"]));
  private readonly latency = new Histogram({
    ...this.spec("latency_seconds", "From the offer until the bid or transaction left", ["venue"]),
    buckets: BUCKETS,
  });
  private readonly winRate = new Gauge(this.spec("win_rate", "Won, out of all that was sent", ["venue"]));
  private readonly quoted = new Gauge(this.spec("quoted_profit", "Expected profit of won intents", ["venue"]));
  private readonly realized = new Gauge(this.spec("realized_profit", "Real profit, losses included", ["venue"]));
  private readonly inFlight = new Gauge(this.spec("in_flight", "Intents being worked on", ["venue"]));
  private readonly breaker = new Gauge(this.spec("breaker", "0 closed, 1 half open, 2 open", ["venue"]));
  private readonly health = new Gauge(this.spec("health", "0 ok, 1 degraded, 2 down", []));
  private readonly band = new Gauge(
    this.spec("band", "A balance against its band: -1 below, 0 within, 1 above", [
      "chain",
      "token",
      "account",
      "pocket",
    ]),
  );

  record({ venue, status, cause = "unknown", quoted, realized, latencyMs, recovered }: Ending): void {
    const tally = this.tallies.get(venue) ?? { won: 0, settled: 0, skipped: new Set(), failed: new Set() };
    this.tallies.set(venue, tally);
    this.intents.inc({ venue, status });
    if (status === "skipped" || status === "failed") {
      const causes = tally[status];
      if (LABEL.test(cause) && causes.size < MAX_CAUSES) causes.add(cause);
      (status === "failed" ? this.failures : this.skips).inc({ venue, cause: causes.has(cause) ? cause : "other" });
    }
    if (latencyMs !== undefined) this.latency.observe({ venue }, latencyMs / 1_000);
    if (status === "won" || status === "lost" || (status === "failed" && (recovered || latencyMs !== undefined))) {
      if (status === "won") tally.won++;
      this.winRate.set({ venue }, tally.won / ++tally.settled);
    }
    // A quote without its result would read as a shortfall.
    if (realized === undefined) return;
    this.realized.inc({ venue }, Number(formatUnits(realized)));
    if (status === "won" && quoted !== undefined) this.quoted.inc({ venue }, Number(formatUnits(quoted)));
  }

  /** The text that Prometheus scrapes. */
  render({ status, venues, bands }: Health): Promise<string> {
    this.health.set(HEALTH[status]);
    for (const [venue, { inFlight, breaker }] of Object.entries(venues)) {
      this.inFlight.set({ venue }, inFlight);
      this.breaker.set({ venue }, BREAKER[breaker]);
    }
    for (const { chainId, token, account, pocket = "", position } of bands) {
      this.band.set({ chain: chainId, token, account, pocket }, POSITION[position]);
    }
    return this.registry.metrics();
  }

  private spec(
    name: string,
    help: string,
    labelNames: string[],
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } {
    return { name: `solver_${name}`, help, labelNames, registers: [this.registry] };
  }
}
