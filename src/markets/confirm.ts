// Replaces a plan's amounts by what its markets say for those very inputs.
import { max } from "../base/bigint";
import { isCustom } from "./custom-sources";
import { Holdings, type Swap, toWeight } from "./optimiser/amounts";
import type { Trade } from "./optimiser/network";
import { toHops } from "./plan";
import type { Task } from "./probe";
import { quoteSteps, type Step, type StepQuote } from "./read-curve";
import type { MarketEdge } from "./route";
import type { Hop, Quote } from "./types";

/** An exact output is near enough within a millionth above it. */
const TOLERANCE = 1_000_000n;
const MAX_RESIZES = 6;

/** The hops, or the edge that would not take its part. */
export type Confirmed = { hops: Hop[] } | { refusing: MarketEdge };

/** Runs a task of the probe. It gives undefined if the node fails. */
export type RunTask = <Value>(task: Task<Value>) => Promise<Value | undefined>;

/** Quotes a plan at its markets. For an exact output, it corrects the input until enough arrives. */
export async function confirm(swaps: readonly Swap<MarketEdge>[], trade: Trade, run: RunTask): Promise<Confirmed> {
  const sumOf = (hops: Hop[]): bigint =>
    hops.reduce((sum, hop) => sum + (hop.tokenOut === trade.tokenOut ? hop.amountOut : 0n), 0n);
  let amountIn = swaps.reduce((sum, swap) => sum + (swap.edge.tokenIn === trade.tokenIn ? swap.amountIn : 0n), 0n);
  if (trade.side === "input") return quoteAll(swaps, amountIn, run);

  const slack = trade.amount / TOLERANCE;
  let enough: { hops: Hop[]; amountIn: bigint } | undefined;
  let last = { amountIn: 0n, amountOut: 0n };
  for (let tries = 0; tries < MAX_RESIZES; tries++) {
    const result = await quoteAll(swaps, amountIn, run);
    if ("refusing" in result) return enough ?? result;
    const amountOut = sumOf(result.hops);
    if (amountOut >= trade.amount) {
      if (!enough || amountIn < enough.amountIn) enough = { ...result, amountIn };
      if (amountOut <= trade.amount + slack || swaps.every(({ edge }) => edge.curve.exact)) break;
    }
    // A secant step, aimed at the middle of the tolerance.
    const from = amountOut === last.amountOut ? { amountIn: 0n, amountOut: 0n } : last;
    const step = ((trade.amount + slack / 2n - amountOut) * (amountIn - from.amountIn)) / (amountOut - from.amountOut);
    last = { amountIn, amountOut };
    amountIn = max(amountIn + step + (amountOut < trade.amount ? 1n : 0n), 1n);
    if (amountIn === last.amountIn) break;
  }
  return enough ?? { refusing: (swaps.find(({ edge }) => !edge.curve.exact) ?? swaps[0]).edge };
}

async function quoteAll(swaps: readonly Swap<MarketEdge>[], total: bigint, run: RunTask): Promise<Confirmed> {
  const stepOf = ({ edge: { pool, tokenIn, tokenOut }, amountIn }: Swap<MarketEdge>): Step => {
    return { pool: pool!, tokenIn, tokenOut, weight: toWeight(amountIn) };
  };
  // A V2 pair's reserves say all that a quote would.
  const isSettled = (edge: MarketEdge): boolean => !isCustom(edge) && edge.pool?.kind === "uniswap-v2";
  const planned = toHops(swaps);
  if (swaps.every(({ edge }) => !isCustom(edge)) && !swaps.every(({ edge }) => isSettled(edge))) {
    const quotes: Partial<StepQuote>[] = (await run(quoteSteps(swaps.map(stepOf), total))) ?? [];
    const failed = swaps.find((_, index) => !quotes[index]?.amountOut);
    return failed ? { refusing: failed.edge } : { hops: planned.map((hop, index) => ({ ...hop, ...quotes[index] })) };
  }

  async function quoteOne(swap: Swap<MarketEdge>, amountIn: bigint): Promise<Partial<Quote> | undefined> {
    if (isCustom(swap.edge)) return swap.edge.quote(amountIn);
    if (isSettled(swap.edge)) return { amountOut: swap.edge.curve.amountOut(amountIn) };
    return (await run(quoteSteps([stepOf(swap)], amountIn)))?.[0];
  }

  const shares = swaps.map(({ edge, amountIn }) => ({ token: edge.tokenIn, weight: toWeight(amountIn) }));
  const holdings = new Holdings(shares, total);
  const hops: Hop[] = [];
  // The hops out of one token do not wait for each other.
  for (const token of new Set(shares.map(({ token }) => token))) {
    const indices = [...swaps.keys()].filter((index) => shares[index].token === token);
    const amounts = indices.map((index) => holdings.take(shares[index]));
    const quotes = await Promise.all(
      indices.map(async (index, at) => (amounts[at] > 0n ? quoteOne(swaps[index], amounts[at]) : undefined)),
    );
    for (const [at, index] of indices.entries()) {
      const quote = quotes[at];
      if (!quote?.amountOut) return { refusing: swaps[index].edge };
      holdings.add(swaps[index].edge.tokenOut, quote.amountOut);
      hops.push({ ...planned[index], ...quote, amountIn: amounts[at] });
    }
  }
  return { hops };
}
