import { z } from "zod";
import { AtlasError } from "../base/errors";
import { address, chainId, distinct, milliseconds, readOptions } from "../base/options";
import { field } from "../base/schema";
import type { Rpc } from "../chain/ports";
import { readWords } from "../core/read";
import { encodeCall } from "../protocol/encoding";
import { ZERO_ADDRESS } from "../protocol/operations";
import type { Asset } from "./intent";
import { assetKey } from "./kit/amounts";
import { type ChainNodes, chainNodesRule, rpcOf } from "./kit/chains";
import type { Prices } from "./prices";

const MAX_DECIMALS = 77n;
const ONE = 10n ** 18n;

/** A token, and the feed on its chain that prices it. */
export interface PriceFeed extends Asset {
  /** The feed's proxy. All feeds must quote in one currency. */
  feed: string;
  /** The token has no price once the feed's last update is older. Give a little more than the feed's heartbeat. */
  maxAgeMs: number;
}

/** What `chainlinkPrices` takes. */
export interface ChainlinkPricesOptions {
  /** The node or nodes of each chain id. */
  chains: Record<number, ChainNodes>;
  feeds: PriceFeed[];
  /** One of the listed tokens, in which values are then given. Default: the feeds' currency. */
  unit?: Asset;
  /** The time between reads. Default: 15,000. */
  refreshMs?: number;
  /** Ends the reads. They never keep the process alive. */
  signal?: AbortSignal;
}

const asset = z.object({ chainId, token: address });
const OPTIONS = z
  .strictObject({
    chains: z.record(z.string(), field(chainNodesRule)),
    feeds: z
      .array(z.strictObject({ ...asset.shape, feed: address, maxAgeMs: milliseconds }))
      .min(1)
      .refine((feeds) => distinct(feeds.map(assetKey)), "A token is listed twice"),
    unit: asset.optional(),
    refreshMs: milliseconds.default(15_000),
    signal: z.instanceof(AbortSignal).optional(),
  })
  .refine(({ chains, feeds }) => feeds.every((each) => each.chainId in chains), "A feed's chain is not in chains")
  .refine(({ feeds, unit }) => !unit || feeds.map(assetKey).includes(assetKey(unit)), "unit is not among the feeds");

/** One feed's latest round. */
class Feed {
  /** Of one whole token, with 18 decimals. */
  #price = 0n;
  #updatedAtMs = 0;

  private constructor(
    readonly listed: PriceFeed,
    readonly rpc: Rpc,
    /** One whole token, and one whole of the feed's currency. */
    readonly tokenUnit: bigint,
    private readonly feedUnit: bigint,
  ) {}

  static async open(listed: PriceFeed, rpc: Rpc): Promise<Feed> {
    const unitOf = async (contract: string, kind: string): Promise<bigint> => {
      const [decimals] = contract === ZERO_ADDRESS ? [18n] : await readWords(rpc, contract, encodeCall("decimals()"));
      if (decimals !== undefined && decimals <= MAX_DECIMALS) return 10n ** decimals;
      const summary = `${contract} is not ${kind} on chain ${listed.chainId}: it gives no decimals.`;
      throw new AtlasError("INVALID_CONFIG", summary, "Check the address, and the chain of the node.");
    };
    const [tokenUnit, feedUnit] = await Promise.all([unitOf(listed.token, "a token"), unitOf(listed.feed, "a feed")]);
    const feed = new Feed(listed, rpc, tokenUnit, feedUnit);
    await feed.refresh();
    if (feed.price !== undefined) return feed;
    const minutes = Math.round((rpc.clock.now() - feed.#updatedAtMs) / 60_000);
    const state = feed.#price > 0n ? `was last updated ${minutes} minutes ago` : "gives no positive price";
    const remedy = "Give the proxy of a feed that is in service, and a maxAgeMs above its heartbeat.";
    throw new AtlasError("INVALID_CONFIG", `The feed ${listed.feed} on chain ${listed.chainId} ${state}.`, remedy);
  }

  get price(): bigint | undefined {
    const isFresh = this.rpc.clock.now() - this.#updatedAtMs <= this.listed.maxAgeMs;
    return isFresh && this.#price > 0n ? this.#price : undefined;
  }

  async refresh(): Promise<void> {
    const [, answer = 0n, , updatedAt = 0n] = await readWords(
      this.rpc,
      this.listed.feed,
      encodeCall("latestRoundData()"),
    );
    const updatedAtMs = Number(updatedAt) * 1_000;
    // A lagging replica gives an earlier round.
    if (updatedAtMs < this.#updatedAtMs) return;
    this.#price = (BigInt.asIntN(256, answer) * ONE) / this.feedUnit;
    this.#updatedAtMs = updatedAtMs;
  }
}

/**
 * Prices from Chainlink's feeds, answered from memory. A token whose feed is too old has none, so that a bot skips what
 * it cannot value. It rejects if a feed or a token is not one, or is too old already.
 * @example const prices = await chainlinkPrices({ chains: { 8453: url }, feeds: [{ chainId: 8453, token, feed, maxAgeMs: 1_500_000 }] });
 */
export async function chainlinkPrices(options: ChainlinkPricesOptions): Promise<Prices> {
  const { chains, feeds: listed, unit, refreshMs, signal } = readOptions(OPTIONS, options, "chainlinkPrices");
  const rpcs = new Map(Object.entries(chains).map(([id, nodes]) => [Number(id), rpcOf(nodes)]));
  const feeds = await Promise.all(listed.map((each) => Feed.open(each, rpcs.get(each.chainId)!)));
  const byAsset = new Map(feeds.map((feed) => [assetKey(feed.listed), feed]));
  const base = unit && byAsset.get(assetKey(unit));

  const timer = setInterval(() => {
    // A read that fails leaves the price to age.
    for (const feed of feeds) feed.refresh().catch(() => undefined);
  }, refreshMs).unref();
  signal?.addEventListener("abort", () => clearInterval(timer));

  return (amount) => {
    const feed = byAsset.get(assetKey(amount));
    if (!feed) return undefined;
    // Gas in the unit's own token is worth the same however old the feed is.
    const isUnit = feed.listed.feed === base?.listed.feed && feed.listed.chainId === base.listed.chainId;
    const [price, divisor] = isUnit ? [ONE, ONE] : [feed.price, base ? base.price : ONE];
    return price === undefined || divisor === undefined
      ? undefined
      : (amount.amount * price * ONE) / (feed.tokenUnit * divisor);
  };
}
