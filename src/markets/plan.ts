// From curves to a route, with no request.
import { type Costs, type Rate, REFERENCE_GAS } from "./costs";
import { type Swap, toSwaps } from "./optimiser/amounts";
import { END, START, toNetwork, type Trade } from "./optimiser/network";
import { optimise } from "./optimiser/optimise";
import type { MarketEdge, QuotedRoute } from "./route";
import type { Hop, Pool } from "./types";

/** A request for a route, checked, and with the wrapped token in place of the native one. */
export interface Query extends Trade {
  split: boolean;
  kinds?: readonly Pool["kind"][];
}

/** Keeps the decimals of a rate that is worked out in floating point. */
const RATE_SCALE = 1e9;
/** A hop that takes this share of its curve might take more, if more were known. */
const NEARLY_ALL = 0.9;

/** Whether a request allows a pool. */
export function allows({ kinds }: Query, pool: Pool | undefined): boolean {
  return !kinds || (pool !== undefined && kinds.includes(pool.kind));
}

/** The token whose amount is sought, in which costs are counted. */
export function soughtToken({ side, tokenIn, tokenOut }: Trade): string {
  return side === "input" ? tokenOut : tokenIn;
}

/** The best hops for a request, with the amounts that their curves give. */
export function plan<Item extends MarketEdge>(
  edges: readonly Item[],
  query: Query,
  costs: Costs,
): Swap<Item>[] | undefined {
  const perWei = costs.rate ? Number(costs.rate.amount) / Number(costs.rate.wei) : 0;
  const gasPrice = Number(costs.gasPrice);
  const usable = edges.filter(({ pool }) => allows(query, pool));
  const dataFees = new Map(usable.map((edge) => [edge, Number(costs.dataFee(edge))]));
  const costOf = (edge: Item, amountIn: number): number =>
    (edge.curve.gas(amountIn) * gasPrice + dataFees.get(edge)!) * perWei;
  const legs = optimise(usable, { ...query, costOf });
  if (!legs) return undefined;
  return toSwaps(legs, query) ?? (query.split ? plan(usable, { ...query, split: false }, costs) : undefined);
}

/** What the native token buys of another along the best path, if any leads there. */
export function rateOf(edges: readonly MarketEdge[], weth: string, token: string, gasPrice: bigint): Rate | undefined {
  const wei = REFERENCE_GAS * gasPrice;
  if (token === weth || wei === 0n) return { wei: 1n, amount: 1n };
  const trade = { tokenIn: weth, tokenOut: token, side: "input", amount: wei, maxHops: 2 } as const;
  const last = optimise(edges, { ...trade, split: false, costOf: () => 0 })?.at(-1);
  return last && { wei: wei * BigInt(RATE_SCALE), amount: BigInt(Math.round(last.amountOut * RATE_SCALE)) };
}

/** The edges whose curves may have ended too soon for this answer, or for there to be one. */
export function cutShort<Item extends MarketEdge>(
  edges: readonly Item[],
  query: Query,
  swaps: readonly Swap<Item>[] | undefined,
): Item[] {
  const partial = edges.filter(({ unread, pool }) => unread && allows(query, pool));
  if (partial.length === 0) return [];
  if (!swaps) {
    const { arcs } = toNetwork(edges, query);
    const hasPath = arcs.some(({ from, to }) => to === END && (from === START || arcs.some((arc) => arc.to === from)));
    return hasPath ? partial.filter((edge) => arcs.some((arc) => arc.edge === edge)) : [];
  }
  return partial.filter((edge) => {
    const { shape } = edge.curve;
    return swaps.some((swap) => {
      if (swap.edge.tokenIn !== edge.tokenIn || swap.edge.tokenOut !== edge.tokenOut) return false;
      const amountIn = Number(swap.amountIn);
      const rate = Number(swap.amountOut) / amountIn;
      // What lies beyond a full range pays under a sixteenth of the pool's price.
      if (edge.unread === "far" && rate > shape.output(1) / 2) return false;
      if (swap.edge === edge) return amountIn > NEARLY_ALL * shape.maxIn;
      // A pool that looked too small to be worth its gas is not among the hops.
      return amountIn > shape.maxIn && rate < shape.maxOut / shape.maxIn && !swaps.some((other) => other.edge === edge);
    });
  });
}

/** Hops with the amounts and the gas that their curves give. */
export function toHops(swaps: readonly Swap<MarketEdge>[]): Hop[] {
  return swaps.map(({ edge: { source, pool, tokenIn, tokenOut, curve }, amountIn, amountOut }) => {
    return { amountOut, gas: BigInt(curve.gas(Number(amountIn))), pool, tokenIn, tokenOut, amountIn, source };
  });
}

/** What a route's hops add up to. */
export function toRoute(
  hops: Hop[],
  query: Query,
  costs: Costs,
  known: Pick<QuotedRoute, "blockNumber" | "exact">,
): QuotedRoute {
  const sum = (valueOf: (hop: Hop) => bigint): bigint => hops.reduce((total, hop) => total + valueOf(hop), 0n);
  const gas = sum((hop) => hop.gas);
  const dataFee = sum((hop) => costs.dataFee(hop));
  const gasCost = costs.inToken(gas, dataFee);
  return {
    hops,
    amountIn: sum((hop) => (hop.tokenIn === query.tokenIn ? hop.amountIn : 0n)),
    amountOut: sum((hop) => (hop.tokenOut === query.tokenOut ? hop.amountOut : 0n)),
    gas,
    dataFee,
    ...(gasCost === undefined ? {} : { gasCost }),
    ...known,
  };
}

/** The route between a token and itself, or between the native token and its wrapper. */
export function emptyRoute({ amount }: Query, blockNumber: number): QuotedRoute {
  return { hops: [], amountIn: amount, amountOut: amount, gas: 0n, dataFee: 0n, gasCost: 0n, blockNumber, exact: true };
}

/** The route that does best after its costs, and of equals the one that takes least gas. */
export function bestOf(routes: readonly (QuotedRoute | undefined)[], { side }: Query): QuotedRoute | undefined {
  const net = ({ amountIn, amountOut, gasCost = 0n }: QuotedRoute): bigint =>
    (side === "input" ? amountOut : -amountIn) - gasCost;
  return routes.filter((route) => route !== undefined).sort((a, b) => Number(net(b) - net(a) || a.gas - b.gas))[0];
}
