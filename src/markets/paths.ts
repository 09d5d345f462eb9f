// The pairs that a search covers, and its walks through them when a user's sources take part.
import { max, min } from "../base/bigint";
import type { Offer } from "./custom-sources";
import type { Trade } from "./optimiser/network";
import type { MarketEdge, Pair } from "./route";

/** The ends of a trade, and the tokens that it may pass through. */
export interface Span extends Pick<Trade, "tokenIn" | "tokenOut" | "maxHops"> {
  connectors: readonly string[];
}

type OffersOf = (pair: Pair, amountIn: bigint) => Promise<Offer[]>;

/** The pairs of the first hops, of those between two connectors, and of the last hops. */
export function layersOf({ tokenIn, tokenOut, maxHops, connectors }: Span): [Pair[], Pair[], Pair[]] {
  const between = maxHops < 2 ? [] : connectors.filter((token) => token !== tokenIn && token !== tokenOut);
  const from = (token: string): Pair[] => between.filter((other) => other !== token).map((other) => [token, other]);
  return [
    [[tokenIn, tokenOut], ...from(tokenIn)],
    maxHops < 3 ? [] : between.flatMap(from),
    between.map((token) => [token, tokenOut]),
  ];
}

/** Paths that take the whole input. Only the best ways to each connector are followed, which keeps the calls linear. */
export async function findPaths(span: Span, amountIn: bigint, offersOf: OffersOf): Promise<Offer[][]> {
  const [first, middle, last] = layersOf(span);
  const extendAll = async (paths: Offer[][], pairs: Pair[]): Promise<Offer[][]> =>
    (await Promise.all(pairs.map((pair) => extend(endingIn(paths, pair[0]), pair, offersOf)))).flat();

  const one = (await Promise.all(first.map((pair) => offersOf(pair, amountIn)))).flat().map((offer) => [offer]);
  const [two, detours] = await Promise.all([extendAll(one, last), extendAll(one, middle)]);
  const isAhead = (path: Offer[]): boolean =>
    endingIn(one, path[1].edge.tokenOut).every((direct) => outputOf(direct) < outputOf(path));
  return [...endingIn(one, span.tokenOut), ...two, ...(await extendAll(detours.filter(isAhead), last))];
}

/** Samples each pair up to the most that can reach it, which the edges before it tell. */
export async function sampleLayers(
  span: Span,
  amountIn: bigint,
  known: readonly MarketEdge[],
  sample: (pair: Pair, amount: bigint) => Promise<MarketEdge[]>,
): Promise<MarketEdge[]> {
  const edges = [...known];
  const reach = new Map([[span.tokenIn, amountIn]]);
  for (const layer of layersOf(span)) {
    const amounts = layer.map(([token]) => reach.get(token) ?? 0n);
    const sampled = layer.map(async (pair, index) => (amounts[index] > 0n ? sample(pair, amounts[index]) : []));
    edges.push(...(await Promise.all(sampled)).flat());
    for (const [index, [tokenIn, tokenOut]] of layer.entries()) {
      const parallel = edges.filter((edge) => edge.tokenIn === tokenIn && edge.tokenOut === tokenOut);
      reach.set(tokenOut, max(reach.get(tokenOut) ?? 0n, mostOutput(parallel, Number(amounts[index]))));
    }
  }
  return edges;
}

function mostOutput(edges: MarketEdge[], amount: number): bigint {
  const shapes = edges.map(({ curve }) => curve.shape).filter(({ maxIn }) => maxIn > 1);
  const atBestRate = amount * Math.max(0, ...shapes.map((shape) => shape.output(1)));
  const drained = shapes.reduce((sum, { maxOut }) => sum + maxOut, 0);
  return min(BigInt(Math.floor(atBestRate)), BigInt(Math.floor(drained)));
}

async function extend(paths: Offer[][], pair: Pair, offersOf: OffersOf): Promise<Offer[][]> {
  if (paths.length === 0) return [];
  const follow = async (path: Offer[]): Promise<Offer[][]> =>
    (await offersOf(pair, outputOf(path)))
      .filter(({ edge }) => path.every((offer) => offer.edge.id !== edge.id))
      .map((offer) => [...path, offer]);
  const ranked = [...paths].sort((a, b) => Number(outputOf(b) - outputOf(a) || gasOf(a) - gasOf(b)));
  const cheapest = ranked.reduce((a, b) => (gasOf(b) < gasOf(a) ? b : a));
  const [best, cheap] = await Promise.all([follow(ranked[0]), cheapest === ranked[0] ? [] : follow(cheapest)]);
  if (best.length > 0 || ranked.length === 1) return [...best, ...cheap];

  // The largest output may be more than the next market can take. If the smallest fits, look for the largest that does.
  let fitting = await follow(ranked.at(-1)!);
  for (let low = 0, high = ranked.length - 1; fitting.length > 0 && high - low > 1;) {
    const middle = (low + high) >> 1;
    const found = await follow(ranked[middle]);
    if (found.length === 0) low = middle;
    else [high, fitting] = [middle, found];
  }
  return [...fitting, ...cheap];
}

function endingIn(paths: Offer[][], token: string): Offer[][] {
  return paths.filter((path) => path.at(-1)!.edge.tokenOut === token);
}

/** What a path's last hop pays. */
export function outputOf(path: readonly Offer[]): bigint {
  return path.at(-1)!.amountOut;
}

function gasOf(path: Offer[]): bigint {
  return path.reduce((sum, { gas }) => sum + gas, 0n);
}
