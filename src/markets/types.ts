import type { Provider } from "ethers";

/** One swap that a source is asked to price. */
export interface QuoteRequest {
  tokenIn: string;
  tokenOut: string;
  amountIn: bigint;
  provider: Provider;
  /** The block to read. It is the same throughout a search. */
  block: { number: number; hash: string };
  /** Aborted once the router has stopped waiting. */
  signal: AbortSignal;
}

/** The key of a Uniswap V4 pool. The currencies ascend, and the zero address is the native coin. */
export interface V4PoolKey {
  currency0: string;
  currency1: string;
  fee: number;
  tickSpacing: number;
  hooks: string;
}

/**
 * Where a hop is carried out. A V3 fee is in millionths, as Uniswap counts it, and a V4 pool's address is its manager's.
 * Curve's `indices` are those of the token with the lower address and of the other. Its `wrapper` is the one of the two
 * that stands for the native coin.
 */
export type Pool =
  | { kind: "uniswap-v2"; address: string; feeBps: number }
  | { kind: "uniswap-v3"; address: string; fee: number }
  | { kind: "adapter"; address: string; data: string }
  | { kind: "pancake-v3"; address: string; fee: number }
  | { kind: "uniswap-v4"; address: string; key: V4PoolKey }
  | { kind: "aerodrome"; address: string; stable: boolean }
  | { kind: "balancer-v2"; address: string; vault: string; id: string }
  | { kind: "balancer-v3"; address: string; vault: string }
  | { kind: "curve"; address: string; indices: [number, number]; wrapper?: string };

/** What one pool or market pays for the whole input. */
export interface Quote {
  amountOut: bigint;
  /** About how much gas the hop takes. */
  gas: bigint;
  /** Missing for a market that a contract cannot reach. */
  pool?: Pool;
}

/** Prices single hops. */
export interface QuoteSource {
  readonly name: string;
  /** One quote for each pool that can take the whole input, which may be none. */
  quote(request: QuoteRequest): Promise<Quote[]> | Quote[];
}

/** A call that the router makes inside its `eth_call`, and undoes. */
export interface ProbeCall {
  /** A contract, or the creation code of a helper. */
  to: string | { code: string };
  data: string;
  /** Default: 200,000. */
  gas?: bigint;
}

/** How such a call ended. An address with no code succeeds with no data. */
export interface ProbeResult {
  ok: boolean;
  data: string;
}

/** Calls that do not depend on each other, which may be none, and what to make of their results. */
export interface Lookup<Value> {
  calls: ProbeCall[];
  read(results: ProbeResult[]): Value;
}

/** Finds the pools of one market. Either lookup's `read` throws `INVALID_CONFIG` if the source is set up wrongly. */
export interface PoolFinder {
  readonly name: string;
  check(): Lookup<void>;
  /** The pools of a pair. With `weth`, also those that hold the native coin in its place. */
  find(tokenA: string, tokenB: string, weth: string): Lookup<Pool[]>;
}

/** A built-in source, whose pools the router reads itself. */
export interface PoolSource extends QuoteSource, PoolFinder {}

/** A quote in its place in a route. */
export interface Hop extends Quote {
  source: string;
  tokenIn: string;
  tokenOut: string;
  amountIn: bigint;
}

/** The best way that was found to sell an amount. */
export interface Route {
  /** Empty between a token and itself, or between the native token and its wrapper. */
  hops: Hop[];
  amountOut: bigint;
  gas: bigint;
  /** What that gas costs in the output token. Missing if no source prices that token against the native one. */
  gasCost?: bigint;
  blockNumber: number;
}
