import type { Counts, Quartiles } from "./types";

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

/** By nearest rank, so that each figure is one of the amounts. It sorts them. */
export function quartilesOf(amounts: bigint[]): Quartiles | undefined {
  if (amounts.length === 0) return undefined;
  amounts.sort(ascending);
  const at = (share: number): bigint => amounts[Math.max(Math.ceil(share * amounts.length) - 1, 0)];
  return { min: at(0), p25: at(0.25), median: at(0.5), p75: at(0.75), max: at(1) };
}

/** Orders amounts from the least. */
export function ascending(a: bigint, b: bigint): number {
  return Number(a > b) - Number(a < b);
}
