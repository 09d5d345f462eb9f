/** One line of the report. */
export interface Row {
  figure: string;
  unit:
    "ms" | "s" | "MB" | "bytes" | "gas" | "round trips" | "auctions" | "requests" | "basis points" | "a second" | "%";
  value: number;
  baseline?: { name: string; value: number };
  /** The most that the value may be, as a multiple of the baseline or in its own unit, or the least. */
  target?: { times: number } | { max: number } | { min: number };
}

/** How long an action takes, in milliseconds. */
export async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The median of each measurement. They take turns, so that a slow period of the machine falls on all alike. */
export async function medians<Name extends string>(
  rounds: number,
  measurements: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(measurements);
  const samples = entries.map((): number[] => []);
  const warmUp = Math.ceil(rounds / 5);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const [index, [, measure]] of entries.entries()) samples[index].push(await measure());
  }
  const middle = (values: number[]): number => values.slice(warmUp).sort((a, b) => a - b)[rounds >> 1];
  return Object.fromEntries(entries.map(([name], index) => [name, middle(samples[index])])) as Record<Name, number>;
}

/** The JavaScript heap that is still reachable, in megabytes. Needs `--expose-gc`. */
export function liveHeap(): number {
  gc!();
  return process.memoryUsage().heapUsed / 1e6;
}
