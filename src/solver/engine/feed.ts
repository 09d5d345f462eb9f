import { isAtlasError } from "../../base/errors";
import { Mutex } from "../../base/mutex";
import { backoffMs } from "../../base/retry";
import { TimeoutError, withTimeout } from "../../base/timeout";
import type { VenueContext } from "../venue";
import type { VenueWorker } from "./venue-worker";

/** Failures that may pass. Any other `AtlasError` from a venue's start is a mistake in its settings. */
const OUTAGES = ["NETWORK_UNREACHABLE", "NODE_LAGGING", "NODE_REFUSED"];

/** Starts and stops a venue, one change at a time, and keeps trying to start one that is out of reach. */
export class Feed {
  healthy = false;
  private wanted = false;
  private started = false;
  private readonly changes = new Mutex();
  private lastError?: string;
  private retry?: NodeJS.Timeout;

  constructor(private readonly worker: VenueWorker) {}

  /** Why the feed gives no intents, if so. */
  get problem(): string | undefined {
    return this.healthy ? undefined : (this.lastError ?? "It has not started.");
  }

  /** Resolves once the venue has started, has failed for a passing reason, or has taken more than a step's time. */
  async start(failures = 0): Promise<void> {
    const { venue, limits } = this.worker.deps;
    this.wanted = true;
    await this.change(2 * limits.stepMs, async () => {
      if (this.started || !this.wanted) return;
      clearTimeout(this.retry);
      try {
        this.healthy = true;
        await venue.start(this.context());
        this.started = true;
        if (failures > 0 && this.healthy) this.report();
      } catch (error) {
        this.report(error ?? "The venue did not start");
        await this.halt();
        if (failures === 0 && isAtlasError(error) && !OUTAGES.includes(error.code)) throw error;
        if (this.wanted) this.retry = setTimeout(() => void this.start(failures + 1), backoffMs(failures));
      }
    });
  }

  async stop(): Promise<void> {
    this.wanted = false;
    clearTimeout(this.retry);
    await this.change(this.worker.deps.limits.stepMs, async () => {
      if (!this.started) return;
      this.started = false;
      await this.halt();
    });
  }

  /** Has the venue free what its settlements needed. */
  close(): Promise<void> {
    return this.quietly(() => this.worker.deps.venue.close?.());
  }

  private async change(ms: number, step: () => Promise<void>): Promise<void> {
    await withTimeout(this.changes.run(step), { ms }).catch((error: unknown) => {
      if (!(error instanceof TimeoutError)) throw error;
      this.worker.deps.log("warn", "venue.slow", { error }, this.worker.deps.venue.name);
    });
  }

  private halt(): Promise<void> {
    this.healthy = false;
    return this.quietly(() => this.worker.deps.venue.stop());
  }

  private async quietly(call: () => unknown): Promise<void> {
    const { log, venue, limits } = this.worker.deps;
    try {
      await withTimeout(call(), { ms: limits.stepMs });
    } catch (error) {
      log("error", "venue.error", { error }, venue.name);
    }
  }

  private report(error?: unknown): void {
    const { breaker, log, venue, secrets } = this.worker.deps;
    if (error) log("warn", "feed.error", { error }, venue.name);
    else if (!this.healthy) log("info", "feed.recovered", {}, venue.name);
    this.healthy = !error;
    this.lastError = error ? secrets.text(error) : undefined;
    breaker[error ? "failure" : "success"]("feed");
  }

  private context(): VenueContext<unknown> {
    const { venue, journal, secrets, inventory, read, log, problems } = this.worker.deps;
    return {
      offer: (intent) => void (this.wanted && this.worker.offer(intent)),
      skip: (id, reason) => void (this.wanted && this.worker.decline(id, reason)),
      health: (error) => void (this.wanted && this.report(error)),
      condition: (name, problem) => problems.set(name, problem),
      log: (event, fields, level = "info") => log(level, event, fields, venue.name),
      watch: async (places) => inventory.watch?.(places, read),
      state: {
        read: () => journal.state(venue.name),
        write: async (state) => {
          secrets.assertStorable(state);
          await journal.write({ type: "state", venue: venue.name, state });
        },
      },
    };
  }
}
