import path from "node:path";
import type { Provider } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { sleep } from "../../base/clock";
import { AtlasError } from "../../base/errors";
import { check, integer, oneOf, rule, withMethods } from "../../base/input";
import { address, callback, readOptions } from "../../base/options";
import { backoffMs } from "../../base/retry";
import { field } from "../../base/schema";
import { isRpcError } from "../../chain/errors";
import type { Rpc } from "../../chain/ports";
import { getChainId, getCode, waitForBlock } from "../../chain/reads";
import { hashText } from "../../protocol/encoding";
import { RecordFile } from "../../service/record-file";
import { DEFAULT_CALL_GAS } from "../probe";
import { aaveAdapter } from "./aave";
import { type LendingAdapter, wrongMarket } from "./adapter";
import { BlockReader } from "./block-reader";
import { FeedMap, toAggregator } from "./feed-map";
import { INDEX_FORMAT, IndexState } from "./index-state";
import { IndexedMarket, type MarketDeps, type MarketReading } from "./market";
import { morphoAdapter } from "./morpho";
import { testMarketAdapter } from "./test-market";
import type { IndexProgress, LendingMarket, LendingMarketOptions } from "./types";

/** A long build outlasts this many failures in a row with no progress between them. */
const MAX_FAILURES = 5;
const ADAPTERS = { aave: aaveAdapter, morpho: morphoAdapter, test: testMarketAdapter };
const PROVIDER = withMethods<Provider>("an ethers provider", "getBlockNumber", "call");
const MARKET_ID = rule<string>(
  "a market's id",
  "Give 0x and 64 hex digits.",
  (value) => typeof value === "string" && /^0x[\da-f]{64}$/i.test(value),
);

const lowerAddress = address.transform((value) => value.toLowerCase());
const schema = z
  .strictObject({
    protocol: field(oneOf(["aave", "morpho", "test"])),
    address: lowerAddress,
    ids: z.array(field(MARKET_ID)).max(256).default([]),
    feeds: z.array(lowerAddress).max(256).default([]),
    fromBlock: field(integer(0)).optional(),
    directory: z.string().min(1).optional(),
    onProgress: callback<(progress: IndexProgress) => void>().optional(),
    signal: field(withMethods<AbortSignal>("an AbortSignal", "throwIfAborted")).optional(),
  })
  .refine(({ protocol, ids }) => (protocol === "morpho") === ids.length > 0, {
    path: ["ids"],
    error: "must list at least one market on Morpho, and none elsewhere",
  });

/**
 * Checks a lending market and its feeds, and builds or loads its index of borrowers. Call `sync` to keep it current.
 * @example
 * const market = await openLendingMarket(provider, { protocol: "aave", address: pool, directory: "index" });
 * const sunk = market.at({ aggregator, price }).liquidatable();
 */
export async function openLendingMarket(chain: Provider | Rpc, options: LendingMarketOptions): Promise<LendingMarket> {
  const { ids: given, feeds, directory, signal, ...rest } = readOptions(schema, options, "openLendingMarket");
  const rpc = "clock" in Object(chain) ? (chain as Rpc) : ethersRpc(check(PROVIDER, chain, "The first argument"));
  const ids = [...new Set(given.map((id) => id.toLowerCase()))].sort();
  const adapter: LendingAdapter = ADAPTERS[rest.protocol](rest.address, ids);
  const deps: MarketDeps = { ...rest, rpc, adapter, state: new IndexState(), limits: { callGas: DEFAULT_CALL_GAS } };
  const chainId = await getChainId(rpc);
  if ((await getCode(rpc, rest.address)) === "0x") {
    throw wrongMarket(rest.address, `has no code on chain ${chainId}`, "Check the address, and the node's chain.");
  }
  const reading = await readAndCheck(deps, feeds);

  if (directory !== undefined) {
    // The name holds all that the index depends on, so no market can open another's.
    const parts = [rest.protocol, chainId, rest.address, ...(ids.length > 0 ? [hashText(ids.join()).slice(0, 8)] : [])];
    deps.file = new RecordFile(INDEX_FORMAT, path.join(directory, `${parts.join("-")}.jsonl`), deps.state);
    await deps.file.open();
  }
  const market = new IndexedMarket(deps, reading);
  try {
    await build(market, rpc, signal);
    return market;
  } catch (error) {
    await market.close().catch(() => undefined);
    throw error;
  }
}

async function readAndCheck(
  { rpc, adapter, address: at, limits }: MarketDeps,
  named: string[],
): Promise<MarketReading> {
  const block = await waitForBlock(rpc);
  const reader = new BlockReader(rpc, block.number, limits);
  const market = await adapter.readState(reader, []);
  const broken = market.sources.find(({ price, retired }) => !retired && BigInt.asIntN(256, price) <= 0n);
  if (broken) {
    const problem = `gets no price for ${broken.token} from ${broken.address}`;
    throw wrongMarket(at, problem, "Check that feed. The market cannot liquidate without it.");
  }
  const aggregators = await Promise.all(named.map((feed) => toAggregator(reader, feed)));
  const feeds = await new FeedMap().at(reader, market.sources, aggregators);
  const idle = aggregators.findIndex((aggregator) => feeds.movedBy(aggregator).length === 0);
  if (idle >= 0) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `The feed ${named[idle]} moves no price of the lending market ${at}.`,
      `An asset often has one feed for Aave and another for other markets. This one reads ${feeds.aggregators.join(", ") || "none that can be found"}.`,
    );
  }
  // With no hash, the first sync reads the market again, with the eMode categories that its positions turn out to use.
  return { block: { ...block, hash: "" }, reader, market, feeds };
}

async function build(market: IndexedMarket, rpc: Rpc, signal: AbortSignal | undefined): Promise<void> {
  for (let failures = 0; ;) {
    const { progress } = market;
    try {
      return await market.sync(signal);
    } catch (error) {
      failures = market.progress > progress ? 1 : failures + 1;
      const passes = isRpcError(error, "rate-limit", "timeout", "unavailable", "unknown-block", "pruned");
      if (!passes || failures > MAX_FAILURES) throw error;
      await sleep(backoffMs(failures), { signal, clock: rpc.clock });
    }
  }
}
