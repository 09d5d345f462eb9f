import { max } from "../../base/bigint";
import { AtlasError } from "../../base/errors";
import { warnOnce } from "../../base/warn";
import { isRpcError } from "../../chain/errors";
import { tryReadContract } from "../../core/contract";
import { abi } from "../../generated/abi/FeedOverride";
import type { PriceSource } from "./adapter";
import { type BlockReader, toAddress, view } from "./block-reader";
import { feedOverride } from "./feed-override";
import { aggregatorsOf, answerIn, answerReads, findFeeds } from "./find-feeds";
import { answersAround, directCurve, fitCurve, type PriceCurve } from "./price-curve";
import type { PriceUpdate } from "./types";

/** So that one call stays well within a node's gas. */
const SOURCES_PER_CALL = 16;

/** An aggregator, and what it does to a market's prices. */
interface Feed {
  /** Where its answer is read. A dual aggregator gives its secondary proxy another answer than it gives us. */
  proxy: string;
  /** The places of the sources that it may move. */
  sources: readonly number[];
  /** Set if no search found it, so that only a sample can tell what it moves. */
  isCandidate?: boolean;
  decimals?: number;
  curves?: ReadonlyMap<number, PriceCurve>;
  /** The answer and the prices when the curves were fitted. */
  fittedAt?: string;
}

/** Which aggregators move which of a market's prices, and how, at one block. */
export class FeedMap {
  constructor(
    private readonly sources: readonly PriceSource[] = [],
    private readonly feeds: ReadonlyMap<string, Feed> = new Map(),
    /** Each proxy on the way, with the aggregator that it had. */
    private readonly proxies: ReadonlyMap<string, string> = new Map(),
  ) {}

  get aggregators(): string[] {
    return [...this.feeds.keys()].filter((aggregator) => this.movedBy(aggregator).length > 0);
  }

  movedBy(aggregator: string): string[] {
    return [...new Set([...(this.feeds.get(aggregator)?.curves?.keys() ?? [])].map((at) => this.sources[at].token))];
  }

  /** The price of each source after these updates, whose aggregators are in lower case. */
  pricesAfter(updates: readonly PriceUpdate[]): bigint[] {
    const prices = this.sources.map(({ price }) => price);
    for (const { aggregator, price: answer } of updates) {
      for (const [at, curve] of this.feeds.get(aggregator)?.curves ?? []) {
        const before = this.sources[at].price;
        // Two feeds of one adapter multiply or divide, so their effects multiply.
        prices[at] = prices[at] === before ? curve(answer) : (prices[at] * curve(answer)) / max(before, 1n);
      }
    }
    return prices;
  }

  overrides(updates: readonly PriceUpdate[]): Record<string, object> {
    const each = updates.map(({ aggregator, price }) =>
      feedOverride(aggregator, price, this.feeds.get(aggregator)?.decimals),
    );
    return Object.fromEntries(each.flatMap((override) => Object.entries(override)));
  }

  /**
   * The map at the reader's block. It asks the node for more only where a source, a proxy or a rate has changed.
   * @param candidates Aggregators that the search did not find, to try against every source.
   */
  async at(reader: BlockReader, sources: readonly PriceSource[], candidates: readonly string[]): Promise<FeedMap> {
    const targets = await reader.read([...this.proxies.keys()].map((proxy) => view(proxy, "aggregator()")));
    const wiring = (list: readonly PriceSource[]): string =>
      list.map(({ address, read }) => address + read.target + read.data).join();
    const isRewired = [...this.proxies.values()].some((known, index) => toAddress(targets[index][0] ?? 0n) !== known);
    const { feeds, proxies } =
      isRewired || wiring(sources) !== wiring(this.sources) ? await FeedMap.#search(reader, sources) : this;

    const all = new Map(feeds);
    // After a new search, those that only a sample had found are tried again.
    for (const aggregator of [...candidates, ...this.aggregators].filter((each) => !feeds.has(each))) {
      all.set(aggregator, { proxy: aggregator, sources: [...sources.keys()], isCandidate: true });
    }
    const answers = await reader.readEach([...all.values()], ({ proxy }) => [
      view(proxy, "decimals()"),
      ...answerReads(proxy),
    ]);
    const fitted = [...all].map(async ([aggregator, feed], index): Promise<[string, Feed]> => {
      const [[decimals = 8n], ...answer] = answers[index];
      return [
        aggregator,
        await refit(reader, sources, aggregator, { ...feed, decimals: Number(decimals) }, answerIn(answer)),
      ];
    });
    const kept = (await Promise.all(fitted)).filter(([, { isCandidate, curves }]) => !isCandidate || curves?.size);
    return new FeedMap(sources, new Map(kept), proxies);
  }

  static async #search(reader: BlockReader, sources: readonly PriceSource[]): Promise<FeedMap> {
    const nodes = await findFeeds(
      reader,
      sources.map(({ address }) => address),
    );
    const proxies = new Map(
      [...nodes].flatMap(([address, { aggregator }]) => (aggregator ? [[address, aggregator]] : [])),
    );
    const feeds = new Map<string, Feed>();
    for (const [at, { address }] of sources.entries()) {
      for (const aggregator of aggregatorsOf(nodes, address)) {
        const proxy = [...proxies].find(([, target]) => target === aggregator)?.[0] ?? aggregator;
        feeds.set(aggregator, { proxy, sources: [...(feeds.get(aggregator)?.sources ?? []), at] });
      }
    }
    return new FeedMap(sources, feeds, proxies);
  }
}

/** The aggregator that a user means by a feed, which may be its proxy. Throws if it is neither. */
export async function toAggregator(reader: BlockReader, feed: string): Promise<string> {
  const [[target], ...answer] = await reader.readOnce([view(feed, "aggregator()"), ...answerReads(feed)]);
  if (target) return toAddress(target);
  if (answer.some(({ length }) => length > 0)) return feed;
  const remedy = "Give an aggregator or its proxy, as deployed on this chain.";
  throw new AtlasError("INVALID_CONFIG", `The feed ${feed} does not answer as a price feed does.`, remedy);
}

/** The feed, with new curves if the old ones no longer give the market's prices. */
async function refit(
  reader: BlockReader,
  sources: readonly PriceSource[],
  aggregator: string,
  feed: Feed,
  answer: bigint,
): Promise<Feed> {
  const stamp = (places: readonly number[]): string => [answer, ...places.map((at) => sources[at].price)].join();
  const holds = (at: number): boolean => answer > 0n && feed.curves?.get(at)?.(answer) === sources[at].price;
  if (feed.curves && (feed.fittedAt === stamp(feed.sources) || feed.sources.every(holds))) return feed;

  const answers = answersAround(answer > 0n ? answer : 10n ** BigInt(Math.min(feed.decimals!, 18)));
  const curves = new Map<number, PriceCurve>();
  for (let start = 0; start < feed.sources.length; start += SOURCES_PER_CALL) {
    const places = feed.sources.slice(start, start + SOURCES_PER_CALL);
    const prices = await sample(
      reader,
      aggregator,
      feed.decimals!,
      answers,
      places.map((at) => sources[at]),
    );
    for (const [column, at] of places.entries()) {
      const own = prices?.filter((_, index) => index % places.length === column);
      const direct = feed.isCandidate ? undefined : directCurve(answer, sources[at].price);
      const curve = own ? fitCurve(answers, own) : (feed.curves?.get(at) ?? direct);
      if (curve) curves.set(at, curve);
    }
  }
  const moved = feed.isCandidate ? [...curves.keys()] : feed.sources;
  return { ...feed, sources: moved, curves, fittedAt: stamp(moved) };
}

/** The sources' prices at each answer, or undefined if the node takes no state overrides. */
async function sample(
  { rpc, block }: BlockReader,
  aggregator: string,
  decimals: number,
  answers: readonly bigint[],
  sources: readonly PriceSource[],
): Promise<bigint[] | undefined> {
  const request = { address: aggregator, abi, name: "sample", args: [answers, sources.map(({ read }) => read)] };
  const options = { block, overrides: feedOverride(aggregator, 0n, decimals) };
  const prices = await tryReadContract<bigint[]>(rpc, request, options).catch((error: unknown) => {
    if (!isRpcError(error, "refused", "unsupported")) throw error;
    return undefined;
  });
  if (!prices)
    warnOnce("The node refused a state override, so only feeds that the market reads directly are followed.");
  return prices;
}
