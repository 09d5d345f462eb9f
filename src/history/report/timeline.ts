import { entryOf } from "./counts";
import type { Totals } from "./types";

const [MINUTE, HOUR, DAY] = [60, 3_600, 86_400];
const BUCKET_SECONDS = [MINUTE, 10 * MINUTE, HOUR, 6 * HOUR, DAY, 7 * DAY, 28 * DAY, 364 * DAY];
const MAX_BUCKETS = 48;
/** The epoch was a Thursday, and weeks start on Monday. */
const FIRST_MONDAY = 4 * DAY;

/** Counts auctions over time. */
export class Timeline {
  readonly #minutes = new Map<number, { auctions: number; won: number }>();

  /** @param time In seconds since the epoch. */
  add(time: number, won: boolean): void {
    const minute = entryOf(this.#minutes, Math.floor(time / MINUTE), () => ({ auctions: 0, won: 0 }));
    minute.auctions++;
    if (won) minute.won++;
  }

  /** From the first auction to the last, empty buckets included. */
  result(): Totals["overTime"] {
    const times = Array.from(this.#minutes.keys(), (minute) => minute * MINUTE).sort((a, b) => a - b);
    if (times.length === 0) return { bucketSeconds: DAY, buckets: [] };
    const span = times.at(-1)! - times[0];
    const bucketSeconds = BUCKET_SECONDS.find((size) => span < size * MAX_BUCKETS) ?? Math.ceil(span / MAX_BUCKETS);
    const numberOf = (time: number): number => Math.floor((time - FIRST_MONDAY) / bucketSeconds);
    const first = numberOf(times[0]);
    const buckets = Array.from({ length: numberOf(times.at(-1)!) - first + 1 }, (_, index) => ({
      start: isoTime(FIRST_MONDAY + (first + index) * bucketSeconds),
      auctions: 0,
      won: 0,
    }));
    for (const [minute, { auctions, won }] of this.#minutes) {
      const bucket = buckets[numberOf(minute * MINUTE) - first];
      bucket.auctions += auctions;
      bucket.won += won;
    }
    return { bucketSeconds, buckets };
  }
}

/** Seconds since the epoch in ISO 8601. */
export function isoTime(seconds: number): string {
  return new Date(seconds * 1_000).toISOString().replace(/\.\d+Z$/, "Z");
}
