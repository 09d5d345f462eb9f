import type { Clock } from "../../base/clock";

const MINUTE_MS = 60_000;
/** Past this many keys in a minute the oldest are forgotten, so that a flood of addresses cannot fill the memory. */
const MAX_KEYS = 100_000;

/** Allows each key so many events a minute, all at once or spread out. */
export class RateLimit {
  /** The buckets that are not full, least recently used first. */
  readonly #buckets = new Map<string, { tokens: number; at: number }>();

  constructor(
    readonly perMinute: number,
    private readonly clock: Clock,
  ) {}

  /** Whether a key has an event left. */
  allows(key: string): boolean {
    return this.#tokens(key) >= 1;
  }

  /** Counts an event, if the key has one left. */
  take(key: string): boolean {
    const [tokens, at] = [this.#tokens(key), this.clock.now()];
    if (tokens < 1) return false;
    this.#buckets.delete(key);
    this.#buckets.set(key, { tokens: tokens - 1, at });
    for (const [oldest, bucket] of this.#buckets) {
      if (this.#buckets.size <= MAX_KEYS && at - bucket.at < MINUTE_MS) break;
      this.#buckets.delete(oldest);
    }
    return true;
  }

  #tokens(key: string): number {
    const bucket = this.#buckets.get(key);
    if (!bucket) return this.perMinute;
    const refill = (Math.max(this.clock.now() - bucket.at, 0) * this.perMinute) / MINUTE_MS;
    return Math.min(bucket.tokens + refill, this.perMinute);
  }
}
