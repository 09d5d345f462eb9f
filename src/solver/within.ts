/** The longest delay that a timer takes. A longer one fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Thrown when work has not finished in its time. */
export class Overdue extends Error {}

/** The result of `work`, unless the time runs out or the signal aborts first. The work itself goes on. */
export function within<Value>(
  work: Value | Promise<Value>,
  limit: { ms?: number; signal?: AbortSignal },
): Promise<Value> {
  const { ms, signal } = limit;
  return new Promise((resolve, reject) => {
    const finish = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    };
    const fail = (error: Error): void => {
      finish();
      reject(error);
    };
    const abort = (): void => fail(signal?.reason as Error);
    const timer = ms === undefined ? undefined : setTimeout(() => fail(new Overdue(`No answer in ${ms} ms`)), ms);
    Promise.resolve(work).then((value) => {
      finish();
      resolve(value);
    }, fail);
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort);
  });
}

/** The pause before another try: a quarter of a second, doubling up to half a minute. */
export function backoffMs(failures: number): number {
  return Math.min(250 * 2 ** failures, 30_000);
}

/** As `within`, for work that can be called off: its signal aborts if the time runs out or `stopped` aborts. */
export async function abortAfter<Value>(
  ms: number,
  work: (signal: AbortSignal) => Promise<Value> | Value,
  stopped?: AbortSignal,
): Promise<Value> {
  const controller = new AbortController();
  try {
    stopped?.throwIfAborted();
    return await within(work(controller.signal), { ms, signal: stopped });
  } catch (error) {
    controller.abort(error);
    throw error;
  }
}
