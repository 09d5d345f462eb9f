import type { Clock } from "../base/clock";
import { backoffMs } from "../base/retry";
import { RpcError } from "./errors";
import type { Transport, TryOptions } from "./transport";

/** One of a chain's nodes, and how it has fared. */
export class Endpoint {
  /** Its own Retry-After, before which no request goes to it. */
  notBefore = 0;
  /** Until then, the other nodes are tried first. */
  avoidUntil = 0;
  hasAnswered = false;
  /** A moving average. */
  latencyMs = 0;
  #failures = 0;

  constructor(
    readonly transport: Transport,
    private readonly clock: Clock,
  ) {}

  noteAnswer(tookMs: number): void {
    this.latencyMs = this.hasAnswered ? 0.9 * this.latencyMs + 0.1 * tookMs : tookMs;
    this.hasAnswered = true;
    this.#failures = 0;
  }

  noteFailure(retryAfterMs = 0): void {
    const now = this.clock.now();
    this.notBefore = Math.max(this.notBefore, now + retryAfterMs);
    // Requests that were in flight together fail together, and count as one failure.
    if (now >= this.avoidUntil) this.avoidUntil = now + backoffMs(this.#failures++, { firstMs: 1_000 });
  }
}

/** The node for a request's next try: one that may be asked, that it has tried least, and that has not just failed. */
export function pickEndpoint(endpoints: Endpoint[], tried: Endpoint[], now: number): Endpoint {
  const wait = (until: number): number => Math.max(until - now, 0);
  const tries = (endpoint: Endpoint): number => tried.filter((each) => each === endpoint).length;
  const compare = (a: Endpoint, b: Endpoint): number =>
    wait(a.notBefore) - wait(b.notBefore) || tries(a) - tries(b) || wait(a.avoidUntil) - wait(b.avoidUntil);
  return endpoints.reduce((best, endpoint) => (compare(endpoint, best) < 0 ? endpoint : best));
}

/** Makes each transport prove, before its first use, that it is on the chain of the first one that answered. */
export function onOneChain(transports: Transport[], node?: string): Transport[] {
  let expected: number | undefined;
  return transports.map((transport, index) => {
    let chainId: number | undefined;
    async function send(method: string, params: readonly unknown[], options: TryOptions): Promise<unknown> {
      chainId ??= Number(await transport.send("eth_chainId", [], options));
      expected ??= chainId;
      if (chainId === expected) return transport.send(method, params, options);
      const reason = `URL number ${index + 1} is on chain ${chainId}, and another is on chain ${expected}`;
      throw new RpcError(method, { kind: "wrong-chain", reason, undelivered: true }, node);
    }
    return { url: transport.url, send };
  });
}
