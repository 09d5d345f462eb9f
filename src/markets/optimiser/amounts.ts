// Turns a plan's approximate amounts into whole ones, by the rule with which a route shares out a token on chain.
import { max } from "../../base/bigint";
import type { Edge, Trade } from "./network";
import type { Leg } from "./optimise";

/** A hop with whole amounts. */
export interface Swap<Item extends Edge = Edge> {
  edge: Item;
  amountIn: bigint;
  amountOut: bigint;
}

/** A hop's claim on a token, against those of the other hops. */
export interface Share {
  token: string;
  weight: bigint;
}

/** What a route holds of each token while it runs. */
export class Holdings {
  readonly #left = new Map<string, bigint>();
  readonly #weights = new Map<string, bigint>();

  constructor(shares: readonly Share[], amount: bigint) {
    for (const { token, weight } of shares) this.#weights.set(token, (this.#weights.get(token) ?? 0n) + weight);
    this.add(shares[0].token, amount);
  }

  add(token: string, amount: bigint): void {
    this.#left.set(token, (this.#left.get(token) ?? 0n) + amount);
  }

  /** A hop's part of what is left of its token. The last hop takes all. */
  take({ token, weight }: Share): bigint {
    const weights = this.#weights.get(token)!;
    const amount = ((this.#left.get(token) ?? 0n) * weight) / weights;
    this.#weights.set(token, weights - weight);
    this.add(token, -amount);
    return amount;
  }
}

/** An approximate amount as a weight, which is never zero. */
export function toWeight(amount: number | bigint): bigint {
  return max(typeof amount === "bigint" ? amount : BigInt(Math.round(amount)), 1n);
}

/** The amounts of a plan by its curves. Undefined if some hop would get or pay nothing, as in a split of a few wei. */
export function toSwaps<Item extends Edge>(legs: readonly Leg<Item>[], trade: Trade): Swap<Item>[] | undefined {
  if (trade.side === "input") return sell(legs, trade.amount);
  const backwards = [...legs].reverse();
  const shares = backwards.map(({ edge, amountOut }) => ({ token: edge.tokenOut, weight: toWeight(amountOut) }));
  const needs = new Holdings(shares, trade.amount);
  const inputs: { edge: Item; amountIn: bigint }[] = [];
  for (const [index, { edge }] of backwards.entries()) {
    const wanted = needs.take(shares[index]);
    const amountIn = wanted > 0n ? edge.curve.amountIn(wanted) : undefined;
    if (!amountIn) return undefined;
    needs.add(edge.tokenIn, amountIn);
    inputs.unshift({ edge, amountIn });
  }
  // Rounding leaves a little over at each token, which the next hops then sell too.
  return sell(
    inputs,
    inputs.reduce((sum, { edge, amountIn }) => sum + (edge.tokenIn === trade.tokenIn ? amountIn : 0n), 0n),
  );
}

function sell<Item extends Edge>(
  legs: readonly { edge: Item; amountIn: number | bigint }[],
  total: bigint,
): Swap<Item>[] | undefined {
  const shares = legs.map(({ edge, amountIn }) => ({ token: edge.tokenIn, weight: toWeight(amountIn) }));
  const holdings = new Holdings(shares, total);
  const swaps: Swap<Item>[] = [];
  for (const [index, { edge }] of legs.entries()) {
    const amountIn = holdings.take(shares[index]);
    const amountOut = amountIn > 0n ? edge.curve.amountOut(amountIn) : undefined;
    if (!amountOut) return undefined;
    holdings.add(edge.tokenOut, amountOut);
    swaps.push({ edge, amountIn, amountOut });
  }
  return swaps;
}
