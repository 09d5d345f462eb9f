// One request, with all its tries. A try that fails is followed by another, on another node if there is one. A read
// that is merely slow is not given up: a second try runs beside it, and the first answer wins.
import type { Clock } from "../base/clock";
import { isAtlasError } from "../base/errors";
import { backoffMs } from "../base/retry";
import { TimeoutError, withTimeout } from "../base/timeout";
import { classify } from "./classify";
import { type Endpoint, pickEndpoint } from "./endpoints";
import { isRpcError, isTransient, RpcError } from "./errors";
import type { RequestOptions } from "./ports";
import { effectOf } from "./transport";

/** How long a node may trail a block that is known to exist. */
export const MAX_LAG_MS = 20_000;

const MAX_TRIES = 8;
/** For a refusal in unknown words, and for a node that has never answered: neither is likely to pass. */
const FEW_TRIES = 3;
const SLOW_MS = { oneNode: 3_000, severalNodes: 300 };
const SLOW_READ_FACTOR = 5;

/** What all requests to one chain share. */
export interface RequestContext {
  endpoints: Endpoint[];
  urls: readonly string[];
  name?: string;
  timeoutMs: number;
  clock: Clock;
}

/** `index` counts the tries of one request. */
type TryResult = { index: number; value: unknown } | { index: number; error: Error };

/** A client's error as an `RpcError`. An `AtlasError`, as from the plugin's own methods, is already fit to print. */
export function toRpcError(thrown: unknown, method: string, context: Pick<RequestContext, "urls" | "name">): Error {
  return isAtlasError(thrown) ? thrown : new RpcError(method, classify(thrown, method, context.urls), context.name);
}

/** Asks until there is an answer, an error that another try would not cure, or no time left. */
export async function requestWithRetries(
  context: RequestContext,
  method: string,
  params: readonly unknown[],
  { signal, timeoutMs = context.timeoutMs }: RequestOptions = {},
): Promise<unknown> {
  signal?.throwIfAborted();
  const { endpoints, clock } = context;
  const started = clock.now();
  const deadline = started + timeoutMs;
  const unwanted = new AbortController();
  const running = new Map<number, Promise<TryResult>>();
  const tried: Endpoint[] = [];
  const errors: RpcError[] = [];
  let nextTryAt = started;

  function startTry(endpoint: Endpoint): void {
    const sentAt = clock.now();
    const index = tried.push(endpoint) - 1;
    const send = async (): Promise<TryResult> => {
      try {
        const value = await endpoint.transport.send(method, params, { signal: unwanted.signal, alone: index > 0 });
        endpoint.noteAnswer(clock.now() - sentAt);
        return { index, value };
      } catch (thrown) {
        return { index, error: toRpcError(thrown, method, context) };
      }
    };
    running.set(index, send());
    nextTryAt = sentAt + slowAfterMs(context, method, endpoint) * 2 ** (running.size - 1);
  }

  try {
    for (;;) {
      if (clock.now() >= nextTryAt) {
        for (const slow of running.keys()) tried[slow].noteFailure();
        const endpoint = pickEndpoint(endpoints, tried, clock.now());
        if (endpoint.notBefore <= clock.now()) startTry(endpoint);
        else if (endpoint.notBefore < deadline || running.size > 0) nextTryAt = endpoint.notBefore;
        else throw errors.at(-1) ?? stillLimited(context, method, endpoint);
      }
      const ms = Math.min(nextTryAt, deadline) - clock.now();
      const result = await withTimeout(Promise.race(running.values()), { ms, signal, clock }).catch(ignoreTimeout);
      if (result) {
        running.delete(result.index);
        if ("value" in result) return result.value;
        const { index, error } = result;
        if (!isRpcError(error)) throw error;
        errors.push(error);
        if (isTransient(error) || isRpcError(error, "unauthorized", "wrong-chain")) {
          tried[index].noteFailure(error.retryAfterMs);
        }
        const pause = pauseAfter(context, method, errors, clock.now() - started);
        if (pause === undefined) throw error;
        nextTryAt = clock.now() + pause;
      }
      if (clock.now() < deadline) continue;
      for (const silent of running.keys()) tried[silent].noteFailure();
      // An earlier try's error is the better cause, but must not hide that a write is in doubt.
      const isInDoubt = running.size > 0 && effectOf(method) === "write";
      throw (isInDoubt ? undefined : errors.at(-1)) ?? timedOut(context, method, timeoutMs);
    }
  } finally {
    if (running.size > 0) unwanted.abort();
  }
}

function slowAfterMs({ endpoints }: RequestContext, method: string, { latencyMs }: Endpoint): number {
  const effect = effectOf(method);
  if (effect === "write" || effect === "idempotent") return Infinity;
  const ms = Math.max(endpoints.length > 1 ? SLOW_MS.severalNodes : SLOW_MS.oneNode, 4 * latencyMs);
  return effect === "slow-read" ? ms * SLOW_READ_FACTOR : ms;
}

/** The pause before the next try, or undefined if there is to be none. */
function pauseAfter(
  { endpoints }: RequestContext,
  method: string,
  errors: RpcError[],
  elapsedMs: number,
): number | undefined {
  const error = errors.at(-1)!;
  const { kind } = error;
  if (effectOf(method) === "write" && !error.undelivered) return undefined;
  const isNodesOwn = isRpcError(
    error,
    "unauthorized",
    "unsupported",
    "pruned",
    "wrong-chain",
    "unknown-block",
    "refused",
  );
  if (!isTransient(error) && !isNodesOwn) return undefined;
  if (errors.length < endpoints.length) return 0;

  const rounds = Math.floor(errors.length / endpoints.length);
  // Each node is tried once in a round, with no pause between them.
  const pause = (firstMs: number, maxMs: number): number =>
    errors.length % endpoints.length === 0 ? backoffMs(rounds - 1, { firstMs, maxMs }) : 0;
  if (kind === "rate-limit") return pause(100, 5_000);
  if (kind === "unknown-block") return elapsedMs < MAX_LAG_MS ? pause(50, 1_000) : undefined;
  // One node's lasting refusal must not end the tries while another's failure may pass.
  const mayPass = errors.slice(-endpoints.length).some(isTransient);
  // A refused query of logs is tried again by its caller, with fewer blocks.
  if (!mayPass && (kind !== "refused" || method === "eth_getLogs")) return undefined;
  const neverConnected = error.undelivered && !endpoints.some(({ hasAnswered }) => hasAnswered);
  return rounds < (mayPass && !neverConnected ? MAX_TRIES : FEW_TRIES) ? pause(25, 2_000) : undefined;
}

function ignoreTimeout(error: unknown): undefined {
  if (error instanceof TimeoutError) return undefined;
  throw error;
}

function timedOut({ name }: RequestContext, method: string, ms: number): RpcError {
  return new RpcError(method, { kind: "timeout", reason: `no answer in ${ms / 1000} s` }, name);
}

function stillLimited({ name, clock }: RequestContext, method: string, { notBefore }: Endpoint): RpcError {
  const retryAfterMs = notBefore - clock.now();
  const reason = `it asked for no request in the next ${Math.ceil(retryAfterMs / 1000)} s`;
  return new RpcError(method, { kind: "rate-limit", reason, retryAfterMs, undelivered: true }, name);
}
