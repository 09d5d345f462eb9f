import type { Rpc } from "./ports";

/**
 * The same chain, on which each distinct request is made once. An action that only reads uses it to start, all at once,
 * the reads that its steps will then ask for one after another.
 */
export function withMemory(rpc: Rpc): Rpc {
  const answers = new Map<string, Promise<unknown>>();
  const request: Rpc["request"] = <Answer>(...[method, params = [], options]: Parameters<Rpc["request"]>) => {
    const key = JSON.stringify([method, params]);
    if (!answers.has(key)) answers.set(key, rpc.request(method, params, options));
    return answers.get(key) as Promise<Answer>;
  };
  return Object.create(rpc, { request: { value: request } }) as Rpc;
}

/** Lets reads run ahead. A failure is left to the step that needs the answer. */
export function prefetch(...reads: Promise<unknown>[]): void {
  void Promise.allSettled(reads);
}
