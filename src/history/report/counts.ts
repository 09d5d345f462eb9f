import type { Counts } from "./types";

/** The value under a key, which is made if it is missing. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Counts by cause. A cause may come from a file, so it is no key of an object until the end. */
export class Counter {
  readonly #counts = new Map<string, number>();

  add(cause = "Unknown", count = 1): void {
    this.#counts.set(cause, (this.#counts.get(cause) ?? 0) + count);
  }

  /** The most frequent first. */
  result(): Counts {
    return Object.fromEntries([...this.#counts].sort((a, b) => b[1] - a[1]));
  }
}

/** The sum over all causes. */
export function totalOf(counts: Counts): number {
  return Object.values(counts).reduce((sum, count) => sum + count, 0);
}
