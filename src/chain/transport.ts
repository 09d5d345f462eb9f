/** What a transport is told about one try. */
export interface TryOptions {
  /** Aborts once the answer is no longer wanted. */
  signal?: AbortSignal;
  /** Keeps the request out of any batch. */
  alone?: boolean;
}

/** One way to one node. It makes a single try, and throws whatever its client throws. */
export interface Transport {
  send: (method: string, params: readonly unknown[], options: TryOptions) => Promise<unknown>;
  /** If it is known, so that it can be kept out of messages. */
  url?: string;
}

/** A wallet's, Hardhat's or viem's way to a node. */
export interface Eip1193 {
  request(args: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** An EIP-1193 provider as a transport. */
export function eip1193Transport(provider: Eip1193): Transport {
  return { send: (method, params) => provider.request({ method, params: [...params] }) };
}

const READS = /^(eth_(?!send|sign|requestAccounts|(un)?subscribe|new|uninstall|getFilterChanges)|net_|web3_)/;
const SLOW_READS = /^(eth_getLogs$|debug_trace|trace_)/;
const IDEMPOTENT = /^(eth_sign|personal_sign|evm_snapshot|atlas_|txpool_|\w+_(set|metadata|nodeInfo|\w*mpersonat))/;

/**
 * What may be done with a method. A `read` may run twice at once, and a `slow-read` also, after a longer wait. An
 * `idempotent` one may be repeated after it has failed. A `write` is repeated only if it never reached the node.
 */
export function effectOf(method: string): "read" | "slow-read" | "idempotent" | "write" {
  if (SLOW_READS.test(method)) return "slow-read";
  if (READS.test(method)) return "read";
  return IDEMPOTENT.test(method) ? "idempotent" : "write";
}
