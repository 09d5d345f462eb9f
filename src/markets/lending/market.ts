import { Mutex } from "../../base/mutex";
import { addressText, check, integer, rule } from "../../base/input";
import type { Rpc } from "../../chain/ports";
import { waitForBlock } from "../../chain/reads";
import { WAD } from "../../protocol/morpho-math";
import type { RecordFile } from "../../service/record-file";
import type { LendingAdapter, MarketState } from "./adapter";
import { BlockReader } from "./block-reader";
import { BorrowerScan } from "./borrower-scan";
import type { FeedMap } from "./feed-map";
import { type IndexRecord, type IndexState, positionRecords, positionText } from "./index-state";
import type { LendingMarket, LendingMarketOptions, LendingSnapshot, Position, PriceUpdate } from "./types";

/** Positions that are read at one block. A node that keeps little state has dropped a block before all are. */
const PAGE = 2_000;
const CANDIDATES_PER_SYNC = 8;
const MAX_CANDIDATES = 1_024;
/** An aggregator that moved nothing is tried again after this long. */
const RETRY_CANDIDATE_MS = 3_600_000;
/** One whose trial failed waits too, so that a hint cannot make every sync fail. */
const RETRY_FAILURE_MS = 30_000;
const PRICE = rule<bigint>(
  "a bigint above zero",
  "Give the feed's answer, in its decimals.",
  (value) => typeof value === "bigint" && value > 0n && value < 2n ** 255n,
);
const SECONDS = integer(0);

/** A market as it was read at one block. */
export interface MarketReading {
  block: { number: number; hash: string; timestamp: number };
  reader: BlockReader;
  market: MarketState;
  feeds: FeedMap;
}

/** What an indexed market is made of. */
export interface MarketDeps extends Pick<LendingMarketOptions, "protocol" | "address" | "fromBlock" | "onProgress"> {
  rpc: Rpc;
  adapter: LendingAdapter;
  state: IndexState;
  file?: RecordFile<IndexRecord>;
  limits: { callGas: number };
}

/** A lending market that follows the chain. Its positions, prices and rules change together, between two awaits. */
export class IndexedMarket implements LendingMarket {
  readonly #mutex = new Mutex();
  readonly #scan: BorrowerScan;
  readonly #closing = new AbortController();
  /** Aggregators that hints named and the market does not know, each with the time from which to try it. */
  readonly #candidates = new Map<string, number>();
  /** The reading that the market was opened with was made before any log was read. */
  #isFirst = true;

  constructor(
    private readonly deps: MarketDeps,
    private current: MarketReading,
  ) {
    const write = (records: IndexRecord[]): Promise<void> => this.#write(records);
    this.#scan = new BorrowerScan({ ...deps, write, filter: () => this.current.market.filter });
  }

  get protocol(): LendingMarket["protocol"] {
    return this.deps.protocol;
  }

  get address(): string {
    return this.deps.address;
  }

  get block(): LendingMarket["block"] {
    const { number, timestamp } = this.current.block;
    return { number, timestamp };
  }

  get size(): number {
    return this.deps.state.index.size;
  }

  get tokens(): LendingMarket["tokens"] {
    return this.current.market.tokens;
  }

  get aggregators(): string[] {
    return this.current.feeds.aggregators;
  }

  /** Grows for as long as a sync gets anywhere. */
  get progress(): number {
    return this.#scan.readTo + this.size;
  }

  movedBy(given: string): string[] {
    const aggregator = check(addressText, given, "The aggregator").toLowerCase();
    const tokens = this.current.feeds.movedBy(aggregator);
    const candidates = this.#candidates;
    if (tokens.length > 0) return tokens;
    if ((candidates.get(aggregator) ?? 0) <= this.deps.rpc.clock.now()) candidates.set(aggregator, 0);
    if (candidates.size > MAX_CANDIDATES) candidates.delete(candidates.keys().next().value!);
    return tokens;
  }

  at(updates: PriceUpdate | readonly PriceUpdate[] = [], timestamp = this.current.block.timestamp): LendingSnapshot {
    const { adapter, state } = this.deps;
    const prices = this.current.feeds.pricesAfter(this.#checked(updates));
    const valuation = this.current.market.at(prices, check(SECONDS, timestamp, "timestamp"));
    return {
      liquidatable: () =>
        state.index
          .search(valuation)
          .map((scaled) => valuation.toPosition(scaled))
          .filter(
            (found): found is Position => found !== undefined && found.health < WAD && found.collaterals.length > 0,
          )
          .sort((a, b) => Number(a.health - b.health)),
      position(borrower, id) {
        const keys = adapter.keysOf(check(addressText, borrower, "The borrower").toLowerCase(), id?.toLowerCase());
        const scaled = keys.map((key) => state.index.get(key)).find(Boolean);
        return scaled && valuation.toPosition(scaled);
      },
      liquidate: (position, pair, repay) => valuation.liquidate(position, pair, repay),
      largest: (position, pair, limit) => valuation.largest(position, pair, limit),
    };
  }

  overrides(updates: PriceUpdate | readonly PriceUpdate[]): Record<string, object> {
    return this.current.feeds.overrides(this.#checked(updates));
  }

  sync(signal: AbortSignal = this.#closing.signal): Promise<void> {
    return this.#mutex.run(async () => {
      const { state, onProgress } = this.deps;
      try {
        for (let isDone = false; !isDone;) {
          await this.#scan.catchUp(signal);
          const isLong = this.#isFirst || state.unread.size > PAGE;
          isDone = (await this.#refresh()) && state.unread.size === 0;
          if (isLong) onProgress?.({ stage: "positions", done: this.size, total: this.size + state.unread.size });
        }
      } catch (error) {
        if (!this.#closing.signal.aborted) throw error;
      }
      this.#isFirst = false;
      state.index.sort(this.current.market.at(this.current.feeds.pricesAfter([]), this.current.block.timestamp));
    });
  }

  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return;
    this.#closing.abort();
    await this.#mutex.run(() => this.#scan.save()).finally(() => this.deps.file?.close());
  }

  /** The updates in lower case, with the last for each aggregator. */
  #checked(updates: PriceUpdate | readonly PriceUpdate[]): PriceUpdate[] {
    const prices = new Map<string, bigint>();
    for (const update of [updates].flat()) {
      this.movedBy(update?.aggregator);
      prices.set(update.aggregator.toLowerCase(), check(PRICE, update.price, "An update's price"));
    }
    return [...prices].map(([aggregator, price]) => ({ aggregator, price }));
  }

  /** Reads the market and a page of positions at the last block that was scanned. False if it has to be scanned again. */
  async #refresh(): Promise<boolean> {
    const { rpc, adapter, state, limits } = this.deps;
    const { tip, readTo } = this.#scan;
    const before = this.current;
    const candidates = [...this.#candidates]
      .flatMap(([key, from]) => (from === 0 ? [key] : []))
      .slice(0, CANDIDATES_PER_SYNC);
    const isSameBlock = tip?.hash === before.block.hash;
    if (isSameBlock && state.unread.size === 0 && candidates.length === 0) return true;
    for (const candidate of candidates) this.#candidates.set(candidate, rpc.clock.now() + RETRY_FAILURE_MS);

    const keys: string[] = [];
    for (const key of state.unread) if (keys.push(key) === PAGE) break;
    const reader = isSameBlock ? before.reader : new BlockReader(rpc, readTo, limits);
    await reader.prefetch(before.reader);
    const known = state.index.eModes;
    const positions = await (await adapter.readState(reader, known)).readPositions(reader, keys);
    const eModes = new Set([...known, ...positions.map((position) => position?.holdings.eMode ?? 0).filter(Boolean)]);
    const market = await adapter.readState(reader, [...eModes]);
    const feeds = await before.feeds.at(reader, market.sources, candidates);
    const block = await waitForBlock(rpc, readTo);
    // After a reorg during these reads, they may hold what no log that was scanned has told of.
    if (tip?.number === readTo && tip.hash !== block.hash) return false;

    this.current = { block, reader, market, feeds };
    for (const candidate of candidates) this.#candidates.set(candidate, rpc.clock.now() + RETRY_CANDIDATE_MS);
    const hasNewLogs = market.filter.address.some((address) => !before.market.filter.address.includes(address));
    if (hasNewLogs) this.#scan.rewind(Math.min(before.block.number, readTo));
    await this.#write(
      positionRecords(positions.map((position, index) => (position ? positionText(position) : keys[index]))),
    );
    return !hasNewLogs;
  }

  async #write(records: readonly IndexRecord[]): Promise<void> {
    const { file, state } = this.deps;
    if (file) await Promise.all(records.map((record) => file.write(record)));
    else for (const record of records) state.apply(record);
  }
}
