import { systemClock, type WaitOptions } from "./clock";

/** Thrown when work has not finished in its time. */
export class TimeoutError extends Error {}

/** With no `ms`, only the signal ends the wait. */
export interface TimeoutOptions extends WaitOptions {
  ms?: number;
}

/** The result of `work`, unless the time runs out or the signal aborts first. The work itself goes on. */
export function withTimeout<Value>(work: Value | Promise<Value>, options: TimeoutOptions): Promise<Value> {
  const { ms = Infinity, signal, clock = systemClock } = options;
  return new Promise((resolve, reject) => {
    const cleanUp = (): void => {
      cancel?.();
      signal?.removeEventListener("abort", abort);
    };
    const fail = (error: Error): void => {
      cleanUp();
      reject(error);
    };
    const abort = (): void => fail(signal!.reason as Error);
    const expire = (): void => fail(new TimeoutError(`No answer in ${ms} ms`));
    const cancel = ms === Infinity ? undefined : clock.setTimer(ms, expire);
    Promise.resolve(work).then((value) => {
      cleanUp();
      resolve(value);
    }, fail);
    if (signal?.aborted) abort();
    else signal?.addEventListener("abort", abort);
  });
}

/** As `withTimeout`, for work that can be cancelled: the signal that it gets aborts if the wait ends early. */
export async function abortOnTimeout<Value>(
  work: (signal: AbortSignal) => Promise<Value> | Value,
  options: TimeoutOptions,
): Promise<Value> {
  const controller = new AbortController();
  try {
    options.signal?.throwIfAborted();
    return await withTimeout(work(controller.signal), options);
  } catch (error) {
    controller.abort(error);
    throw error;
  }
}
