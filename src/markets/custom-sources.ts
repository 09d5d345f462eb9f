// A user's sources answer only for the amounts that they are asked about. Each is asked a bounded number of times for
// each pair, however many other sources there are.
import { z } from "zod";
import { max, min } from "../base/bigint";
import { abortOnTimeout } from "../base/timeout";
import { type Sample, sampledCurve } from "./curves/sampled";
import { poolId, poolSchema } from "./pools";
import type { MarketEdge, Pair } from "./route";
import type { Quote, QuoteRequest, QuoteSource } from "./types";

const MAX_QUOTES = 32;
/** The parts of an amount that are asked about for a split, in sixteenths. */
const FIRST_PART = 1n;
const OTHER_PARTS = [2n, 4n, 6n, 8n, 12n, 16n];

const quotes = z
  .array(z.object({ amountOut: z.bigint().nonnegative(), gas: z.bigint().nonnegative(), pool: poolSchema.optional() }))
  .max(MAX_QUOTES);

/** An edge whose final amount has to be asked of a user's source. */
export interface CustomEdge extends MarketEdge {
  quote(amountIn: bigint): Promise<Quote | undefined>;
}

/** A market's answer for one amount. */
export interface Offer {
  edge: MarketEdge;
  amountIn: bigint;
  amountOut: bigint;
  gas: bigint;
}

/** What stays the same throughout one search. */
export interface CustomSearch extends Pick<QuoteRequest, "provider" | "block"> {
  sources: readonly QuoteSource[];
  timeoutMs: number;
  /** Told of every request that a source failed. */
  failed(source: QuoteSource, error: unknown): void;
}

/** Whether an edge is one of a user's source. */
export function isCustom(edge: MarketEdge): edge is CustomEdge {
  return "quote" in edge;
}

/** The answers of a user's sources during one search. No question is asked twice. */
export class CustomSources {
  readonly #search: CustomSearch;
  readonly #answers = new Map<string, Promise<Quote[]>>();
  /** A source and pair that is not sampled: it failed, or it names no pool by which to tell its markets apart. */
  readonly #whole = new Set<string>();

  constructor(search: CustomSearch) {
    this.#search = search;
  }

  /** What each market pays for the whole of an amount. */
  async offers(pair: Pair, amountIn: bigint): Promise<Offer[]> {
    const bySource = this.#search.sources.map(async (_, index) =>
      (await this.#ask(index, pair, amountIn)).map((quote): Offer => {
        const edge = this.#edge(index, pair, quote, [{ amountIn, amountOut: quote.amountOut }]);
        const own: CustomEdge["quote"] = async (amount) => (amount === amountIn ? quote : edge.quote(amount));
        const known: CustomEdge = { ...edge, quote: own };
        return { edge: known, amountIn, amountOut: quote.amountOut, gas: quote.gas };
      }),
    );
    return (await Promise.all(bySource)).flat();
  }

  /** A curve up to `amount` for each market that names its pool. */
  async edges(pair: Pair, amount: bigint): Promise<CustomEdge[]> {
    const bySource = this.#search.sources.map(async (_, index) => {
      const isWhole = (): boolean => this.#whole.has([index, ...pair].join());
      const markets = new Map<string, { quote: Quote; samples: Sample[] }>();
      const sample = async (part: bigint): Promise<void> => {
        const amountIn = max((amount * part) / 16n, 1n);
        for (const quote of await this.#ask(index, pair, amountIn)) {
          const id = idOf(index, pair, quote);
          const { samples } = markets.get(id) ?? markets.set(id, { quote, samples: [] }).get(id)!;
          samples.push({ amountIn, amountOut: quote.amountOut });
        }
      };
      if (!isWhole()) await sample(FIRST_PART);
      if (!isWhole() && markets.size > 0) await Promise.all(OTHER_PARTS.map(sample));
      return isWhole()
        ? []
        : [...markets.values()].map(({ quote, samples }) => this.#edge(index, pair, quote, samples));
    });
    return (await Promise.all(bySource)).flat();
  }

  #edge(index: number, pair: Pair, first: Quote, samples: Sample[]): CustomEdge {
    const id = idOf(index, pair, first);
    return {
      id,
      tokenIn: pair[0],
      tokenOut: pair[1],
      source: this.#search.sources[index].name,
      pool: first.pool,
      curve: sampledCurve(samples, Number(min(first.gas, 2n ** 52n))),
      quote: async (amountIn) =>
        (await this.#ask(index, pair, amountIn)).find((quote) => idOf(index, pair, quote) === id),
    };
  }

  /** A source's quotes, the largest output first. */
  #ask(index: number, pair: Pair, amountIn: bigint): Promise<Quote[]> {
    const key = [index, ...pair, amountIn].join();
    if (!this.#answers.has(key)) this.#answers.set(key, this.#request(index, pair, amountIn));
    return this.#answers.get(key)!;
  }

  async #request(index: number, pair: Pair, amountIn: bigint): Promise<Quote[]> {
    const { provider, block, sources, timeoutMs } = this.#search;
    const request = { tokenIn: pair[0], tokenOut: pair[1], amountIn, provider, block };
    try {
      const answer = await abortOnTimeout((signal) => sources[index].quote({ ...request, signal }), { ms: timeoutMs });
      const { data, error } = quotes.safeParse(answer);
      if (error) throw new Error(`a malformed answer (${error.issues[0].path.join(".")}: ${error.issues[0].message})`);
      if (data.some(({ pool }) => !pool)) this.#whole.add([index, ...pair].join());
      return data.filter(({ amountOut }) => amountOut > 0n).sort((a, b) => Number(b.amountOut - a.amountOut));
    } catch (error) {
      this.#whole.add([index, ...pair].join());
      this.#search.failed(sources[index], error);
      return [];
    }
  }
}

// An adapter's data may differ with each amount, as a signed quote does, and one adapter may serve many pairs.
function idOf(index: number, pair: Pair, { pool }: Quote): string {
  if (!pool) return [index, ...pair].join();
  return pool.kind === "adapter" ? [pool.address, ...pair].join() : poolId(pool);
}
