import type { Edge } from "./optimiser/network";
import type { Pool, Route } from "./types";

/** What every request for a route takes besides its amount. The zero address is the native token. */
export interface RouteOptions {
  tokenIn: string;
  tokenOut: string;
  /** Default: the latest. */
  blockNumber?: number;
  /** Default: what the node suggests. With zero, neither gas nor a data fee counts. */
  gasPrice?: bigint;
  /** With false, the whole amount takes one path. Default: true. */
  split?: boolean;
  /** How many pools a path may pass through, from 1 to 3. Default: 3. */
  maxHops?: number;
  /** The only kinds of pool to use, such as those that a contract can run. Default: all. */
  kinds?: readonly Pool["kind"][];
}

/** An amount to sell. */
export interface RouteRequest extends RouteOptions {
  amountIn: bigint;
}

/** An amount to buy. */
export interface ExactOutputRequest extends RouteOptions {
  amountOut: bigint;
}

/** A route as `createRouter` finds it. If it is split, every hop into a token comes before any hop out of it. */
export interface QuotedRoute extends Route {
  /** What to sell. For an exact output, it buys at least the amount that was asked for. */
  amountIn: bigint;
  /** What a rollup charges for posting the route, in wei. `gasCost` includes it. */
  dataFee: bigint;
  /** False if some amount is interpolated, as in a warm route through a pool whose maths the router lacks. */
  exact: boolean;
}

/** One direction of a pool or market, and where it came from. */
export interface MarketEdge extends Edge {
  source: string;
  pool?: Pool;
  /** Set if a deeper read could lengthen the curve: `near` if this one ran out of gas, and `far` if it went its full range. */
  unread?: "near" | "far";
}

/** A direction between two tokens. */
export type Pair = readonly [tokenIn: string, tokenOut: string];
