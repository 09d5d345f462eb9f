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

/** Where `SwapRoute` carries a hop out. A V3 fee is in millionths, as Uniswap counts it. */
export type Pool =
  | { kind: "uniswap-v2"; address: string; feeBps: number }
  | { kind: "uniswap-v3"; address: string; fee: number }
  | { kind: "adapter"; address: string; data: string };

/** What one pool or market pays for the whole input. */
export interface Quote {
  amountOut: bigint;
  /** About how much gas the hop takes. */
  gas: bigint;
  /** Missing for a market that `SwapRoute` cannot reach. */
  pool?: Pool;
}

/** Prices single hops. */
export interface QuoteSource {
  readonly name: string;
  /** One quote for each pool that can take the whole input, which may be none. */
  quote(request: QuoteRequest): Promise<Quote[]> | Quote[];
}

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
