// A search from nothing. Its round trips: (1) the block, the gas price and which pools exist, (2) their curves,
// (3) the exact quote of the best split. A user's sources add theirs.
import type { AtlasError } from "../base/errors";
import { getGasPrice } from "../chain/fees";
import { waitForBlock } from "../chain/reads";
import { confirm, type RunTask } from "./confirm";
import { Costs, NO_DATA_PRICE, type Rate, REFERENCE_GAS } from "./costs";
import { CustomSources, isCustom, type Offer } from "./custom-sources";
import type { Market } from "./market";
import type { Swap } from "./optimiser/amounts";
import { findPaths, layersOf, outputOf, sampleLayers, type Span } from "./paths";
import { allows, bestOf, cutShort, emptyRoute, plan, type Query, rateOf, soughtToken, toHops, toRoute } from "./plan";
import { edgeKey, type Reading, type Snapshot } from "./pool-reader";
import { runTasks } from "./probe";
import type { MarketEdge, Pair, QuotedRoute } from "./route";
import type { QuoteRequest } from "./types";

/** How often a plan is made again without a pool that would not take its part. */
const MAX_PLANS = 4;
/** With no curve to go by, these times the output are tried as the input, since tokens differ in decimals. */
const SCALES = [0, -6, -12, 6, 12, -3, -9, 3, 9, -15, 15, -18, 18];

/** A request, with what it says of the chain. */
export interface ColdQuery extends Query {
  blockNumber?: number;
  gasPrice?: bigint;
}

/** Reads the markets at one block, and finds the best route. */
export async function coldRoute(market: Market, query: ColdQuery): Promise<QuotedRoute | undefined> {
  const { reader, connectors, weth, timeoutMs, onError } = market.parts;
  const span = { ...query, connectors };
  // Gas is priced along a path from the native token, which may pass through either end of the trade.
  const gasSpan = {
    tokenIn: weth,
    tokenOut: soughtToken(query),
    maxHops: 2,
    connectors: [...new Set([...connectors, query.tokenIn, query.tokenOut])],
  };
  const isTrade = query.tokenIn !== query.tokenOut && query.amount > 0n;
  const spans = query.gasPrice === 0n || gasSpan.tokenOut === weth ? [span] : [span, gasSpan];
  const pairs = isTrade
    ? [
        ...new Map(
          spans
            .flatMap(layersOf)
            .flat()
            .map((pair) => [pair.join(), pair]),
        ).values(),
      ]
    : [];
  const unknown = reader.unknown(pairs);

  const failures = new Map<unknown, AtlasError>();
  const nodeFailed = (error: unknown): undefined => void failures.set(market, market.failure("The node", error));
  const [[{ number, hash }, gasPrice]] = await Promise.all([
    market
      .request((rpc) =>
        Promise.all([waitForBlock(rpc, query.blockNumber, timeoutMs / 2), query.gasPrice ?? getGasPrice(rpc)]),
      )
      .catch((error: unknown) => {
        throw market.failure("The node", error);
      }),
    isTrade &&
      market.probe(query.blockNumber ?? "latest", (context) => reader.find(context, unknown)).catch(nodeFailed),
  ]);
  if (query.tokenIn === query.tokenOut) return emptyRoute(query, number);
  if (!isTrade) return undefined;

  const search = new ColdSearch(market, query, {
    block: { number, hash },
    span,
    gasSpan,
    gasPrice,
    failures,
    nodeFailed,
  });
  const searched = pairs.filter((pair) => !unknown.includes(pair));
  const route = await search.run({ pairs, searched, withDataPrice: gasPrice > 0n });
  const errors = [...market.faults(), ...failures.values()];
  for (const error of errors) onError?.(error);
  const isExcluded = reader.excluded.has(query.tokenIn) || reader.excluded.has(query.tokenOut);
  if (!route && !isExcluded && errors.length > 0) throw errors[0];
  return route;
}

interface SearchContext {
  block: QuoteRequest["block"];
  span: Span;
  gasSpan: Span;
  gasPrice: bigint;
  failures: Map<unknown, AtlasError>;
  nodeFailed: (error: unknown) => undefined;
}

class ColdSearch {
  readonly #custom: CustomSources;
  #edges: MarketEdge[] = [];

  constructor(
    readonly market: Market,
    readonly query: Query,
    readonly at: SearchContext,
  ) {
    const { provider, custom, timeoutMs } = market.parts;
    this.#custom = new CustomSources({
      provider,
      block: at.block,
      sources: custom,
      timeoutMs,
      failed: (source, error) => at.failures.set(source, market.failure(`The quote source ${source.name}`, error)),
    });
  }

  async run(reading: Reading): Promise<QuotedRoute | undefined> {
    const { query, market } = this;
    const { excluded } = market.parts.reader;
    const snapshot = await this.#read(reading);
    if (excluded.has(query.tokenIn) || excluded.has(query.tokenOut)) return undefined;
    this.#edges = snapshot?.edges ?? [];
    const costs = new Costs(this.at.gasPrice, snapshot?.dataPrice ?? NO_DATA_PRICE, await this.#rate());

    let swaps = plan(this.#edges, query, costs);
    const deep = new Set(cutShort(this.#edges, query, swaps).map(edgeKey));
    if (deep.size > 0) {
      this.#edges = (await this.#read({ pairs: reading.pairs, deep }))?.edges ?? this.#edges;
      swaps = plan(this.#edges, query, costs);
    }
    const routes = await Promise.all([this.#confirmBest(this.#edges, swaps, costs), this.#withCustom(swaps, costs)]);
    return bestOf(routes, query);
  }

  async #read(reading: Reading): Promise<Snapshot | undefined> {
    // A node that could not even find the pools is not waited for again.
    if (this.at.failures.has(this.market)) return undefined;
    const { reader } = this.market.parts;
    return this.market.probe(this.at.block, (context) => reader.read(context, reading)).catch(this.at.nodeFailed);
  }

  async #rate(): Promise<Rate | undefined> {
    const { gasSpan, gasPrice } = this.at;
    const { weth, custom } = this.market.parts;
    const rate = rateOf(this.#edges, weth, gasSpan.tokenOut, gasPrice);
    if (rate || custom.length === 0) return rate;
    const wei = REFERENCE_GAS * gasPrice;
    const outputs = (await findPaths(gasSpan, wei, (pair, amount) => this.#offers(pair, amount))).map(outputOf);
    return outputs.length === 0 ? undefined : { wei, amount: outputs.reduce((a, b) => (b > a ? b : a)) };
  }

  readonly #runTask: RunTask = async (task) => {
    if (this.at.failures.has(this.market)) return undefined;
    const answers = await this.market
      .probe(this.at.block, (context) => runTasks(context, [task]))
      .catch(this.at.nodeFailed);
    return answers?.[0];
  };

  async #confirm(swaps: readonly Swap<MarketEdge>[], costs: Costs): Promise<QuotedRoute | MarketEdge> {
    const result = await confirm(swaps, this.query, this.#runTask);
    if ("refusing" in result) return result.refusing;
    return toRoute(result.hops, this.query, costs, { blockNumber: this.at.block.number, exact: true });
  }

  async #confirmBest(
    all: MarketEdge[],
    first: Swap<MarketEdge>[] | undefined,
    costs: Costs,
  ): Promise<QuotedRoute | undefined> {
    let edges = all;
    let swaps = first;
    for (let plans = 0; swaps && plans < MAX_PLANS; plans++) {
      const result = await this.#confirm(swaps, costs);
      if ("hops" in result) return result;
      edges = edges.filter((edge) => edge !== result);
      swaps = plan(edges, this.query, costs);
    }
    return undefined;
  }

  /** The best route in which a user's source takes part. */
  async #withCustom(pooled: Swap<MarketEdge>[] | undefined, costs: Costs): Promise<QuotedRoute | undefined> {
    const { query, at } = this;
    if (this.market.parts.custom.length === 0) return undefined;
    const amountIn = query.side === "input" ? query.amount : await this.#guessInput(pooled);
    if (amountIn === undefined) return undefined;
    const paths = await this.#paths(amountIn);
    const whole = this.#bestPath(
      paths.filter((path) => path.some(({ edge }) => isCustom(edge))),
      costs,
    );
    if (!query.split) return whole;

    const sample = async (pair: Pair, amount: bigint): Promise<MarketEdge[]> =>
      this.#isExcluded(pair) ? [] : this.#custom.edges(pair, amount);
    // The input of a purchase is only a guess, so its curves reach further.
    const edges = await sampleLayers(
      at.span,
      query.side === "input" ? amountIn : (amountIn * 5n) / 4n + 1n,
      this.#edges,
      sample,
    );
    const swaps = plan(edges, query, costs);
    const split = swaps?.some(({ edge }) => isCustom(edge)) ? this.#confirmBest(edges, swaps, costs) : undefined;
    return bestOf(await Promise.all([whole, split]), query);
  }

  async #bestPath(paths: Offer[][], costs: Costs): Promise<QuotedRoute | undefined> {
    const { query } = this;
    const estimates = new Map(
      paths.map((path) => {
        const route = toRoute(toHops(path), query, costs, { blockNumber: 0, exact: false });
        const amountIn = query.side === "input" ? route.amountIn : (route.amountIn * query.amount) / route.amountOut;
        return [{ ...route, amountIn }, path];
      }),
    );
    for (let plans = 0; estimates.size > 0 && plans < MAX_PLANS; plans++) {
      const best = bestOf([...estimates.keys()], query)!;
      const result = await this.#confirm(estimates.get(best)!, costs);
      if ("hops" in result) return result;
      estimates.delete(best);
    }
    return undefined;
  }

  /** About the input that buys the output: from the pools if they can pay it, and else by asking. */
  async #guessInput(pooled: Swap<MarketEdge>[] | undefined): Promise<bigint | undefined> {
    const { amount, tokenIn } = this.query;
    if (pooled) return pooled.reduce((sum, swap) => sum + (swap.edge.tokenIn === tokenIn ? swap.amountIn : 0n), 0n);
    const corrected = async (amountIn: bigint): Promise<bigint | undefined> => {
      const outputs = amountIn > 0n ? (await this.#paths(amountIn)).map(outputOf) : [];
      return outputs.length === 0 ? undefined : (amountIn * amount) / outputs.reduce((a, b) => (b > a ? b : a)) + 1n;
    };
    for (const scale of SCALES) {
      let guess = await corrected(scale < 0 ? amount / 10n ** BigInt(-scale) : amount * 10n ** BigInt(scale));
      if (guess === undefined && this.at.failures.size > 0) return undefined;
      if (guess === undefined) continue;
      for (let step = 0; step < 2; step++) guess = (await corrected(guess)) ?? guess;
      return guess;
    }
    return undefined;
  }

  #paths(amountIn: bigint): Promise<Offer[][]> {
    return findPaths(this.at.span, amountIn, async (pair, amount) =>
      (await this.#offers(pair, amount)).filter(({ edge }) => allows(this.query, edge.pool)),
    );
  }

  async #offers(pair: Pair, amountIn: bigint): Promise<Offer[]> {
    if (this.#isExcluded(pair)) return [];
    const pooled = this.#edges
      .filter(({ tokenIn, tokenOut }) => tokenIn === pair[0] && tokenOut === pair[1])
      .map((edge) => ({
        edge,
        amountIn,
        amountOut: edge.curve.amountOut(amountIn) ?? 0n,
        gas: BigInt(edge.curve.gas(Number(amountIn))),
      }));
    return [...pooled.filter(({ amountOut }) => amountOut > 0n), ...(await this.#custom.offers(pair, amountIn))];
  }

  #isExcluded(pair: Pair): boolean {
    return pair.some((token) => this.market.parts.reader.excluded.has(token));
  }
}
