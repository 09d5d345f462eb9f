import { sleep, systemClock, type WaitOptions } from "./clock";

/** Pauses that double from `firstMs` (default 250) up to `maxMs` (default 30,000). */
export interface Backoff {
  firstMs?: number;
  maxMs?: number;
}

/** The pause before another try, after `failures` earlier pauses. */
export function backoffMs(failures: number, { firstMs = 250, maxMs = 30_000 }: Backoff = {}): number {
  return Math.min(firstMs * 2 ** failures, maxMs);
}

/** The wait that a Retry-After header asks for, in seconds or as a date, up to an hour. */
export function parseRetryAfter(header: unknown): number | undefined {
  if (typeof header !== "string") return undefined;
  const ms = /^\d+(\.\d+)?$/.test(header.trim()) ? Number(header) * 1_000 : Date.parse(header) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), 3_600_000);
}

/** How `retry` goes on. */
export interface RetryOptions extends WaitOptions {
  /** The pause before the next try, or undefined to give up. `failures` is 0 after the first try. */
  pauseMs: (error: unknown, failures: number) => number | undefined;
}

/**
 * Runs `job` until it resolves, or throws its last error once `pauseMs` gives up.
 * @example await retry(connect, { pauseMs: (_, failures) => (failures < 5 ? backoffMs(failures) : undefined) });
 */
export async function retry<Value>(job: (failures: number) => Promise<Value>, options: RetryOptions): Promise<Value> {
  for (let failures = 0; ; failures++) {
    options.signal?.throwIfAborted();
    try {
      return await job(failures);
    } catch (error) {
      const pause = options.signal?.aborted ? undefined : options.pauseMs(error, failures);
      if (pause === undefined) throw error;
      if (pause > 0) await sleep(pause, options);
    }
  }
}

/** How long and how often `poll` asks. Its pauses start at 10 ms, for a local chain, and grow to a second. */
export interface PollOptions extends WaitOptions, Backoff {
  timeoutMs: number;
}

/** Asks until the answer is neither undefined nor null. Gives undefined if there is none within `timeoutMs`. */
export async function poll<Value>(
  ask: () => Promise<Value | undefined | null>,
  options: PollOptions,
): Promise<Value | undefined> {
  const { timeoutMs, firstMs = 10, maxMs = 1_000, clock = systemClock } = options;
  const deadline = clock.now() + timeoutMs;
  for (let misses = 0; ; misses++) {
    options.signal?.throwIfAborted();
    const answer = await ask();
    if (answer != null) return answer;
    const left = deadline - clock.now();
    if (left <= 0) return undefined;
    await sleep(Math.min(backoffMs(misses, { firstMs, maxMs }), left), options);
  }
}
