import { within } from "../within";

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
