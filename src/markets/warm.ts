// Keeps the curves of named pairs in memory. A timer asks for the latest block, and a new one is read in one call.
import { max } from "../base/bigint";
import type { AtlasError } from "../base/errors";
import { Mutex } from "../base/mutex";
import { getGasPrice } from "../chain/fees";
import { type Block, waitForBlock } from "../chain/reads";
import type { ColdQuery } from "./cold";
import { Costs, type Rate } from "./costs";
import type { Market } from "./market";
import { cutShort, emptyRoute, plan, rateOf, soughtToken, toHops, toRoute } from "./plan";
import { edgeKey, type Snapshot, undirected } from "./pool-reader";
import type { MarketEdge, Pair, QuotedRoute } from "./route";

/** How often the node's gas price is read. In between, it follows the base fee. */
const GAS_PRICE_MS = 60_000;
/** A refresh looks for new pools with about this many lookups, taking the pairs in turn, so that it stays one call. */
const SEARCHES = 16;

/** How fresh the curves are kept. */
export interface WarmOptions {
  refreshMs: number;
  maxAgeMs: number;
}

/** An answer from memory, and whether a cold search could do better because a curve ended too soon. */
export interface WarmAnswer {
  route: QuotedRoute | undefined;
  isComplete: boolean;
}

interface Memory extends Snapshot {
  block: Block;
  gasPrice: bigint;
  /** How many curves were read deep. */
  deepCount: number;
  /** The groups of tokens that it covers. */
  groups: readonly ReadonlySet<string>[];
  /** When the node last said that its block was the latest. */
  confirmedAt: number;
  /** The last rate that was worked out for each token. */
  rates: Map<string, { gasPrice: bigint; rate: Rate | undefined }>;
}

/** The curves of the pairs that are kept warm. */
export class WarmRoutes {
  readonly #market: Market;
  readonly #options: WarmOptions;
  readonly #mutex = new Mutex();
  readonly #deep = new Set<string>();
  /** For each named pair, its tokens and the connectors. */
  #groups: readonly ReadonlySet<string>[] = [];
  #memory?: Memory;
  #tip?: { wei: bigint; readAt: number };
  #searchedUpTo = 0;
  #cancelTimer?: () => void;

  constructor(market: Market, options: WarmOptions) {
    this.#market = market;
    this.#options = options;
  }

  /** Whether routes between two tokens were asked to be kept warm. */
  covers({ tokenIn, tokenOut }: Pick<ColdQuery, "tokenIn" | "tokenOut">): boolean {
    return this.#groups.some((group) => group.has(tokenIn) && group.has(tokenOut));
  }

  /** Adds pairs, reads them, and starts the timer. If that fails, nothing is added. */
  add(pairs: readonly Pair[]): Promise<void> {
    const { connectors, reader } = this.#market.parts;
    const before = this.#groups;
    const added: ReadonlySet<string>[] = [];
    for (const [tokenIn, tokenOut] of pairs) {
      if (this.covers({ tokenIn, tokenOut })) continue;
      added.push(new Set([tokenIn, tokenOut, ...connectors]));
      this.#groups = [...before, ...added];
    }
    return this.#mutex.run(async () => {
      try {
        await this.#asked(this.#market.probe("latest", (context) => reader.find(context, pairsOf(added))));
        this.#market.assertSound();
        await this.#asked(this.#refresh());
      } catch (error) {
        this.#groups = this.#groups.filter((group) => !added.includes(group));
        throw error;
      }
      this.#schedule();
    });
  }

  /** Reads the latest block now, unless it is the one in memory. */
  refresh(): Promise<void> {
    return this.#mutex.run(() => this.#asked(this.#refresh()));
  }

  /** Forgets every pair. */
  stop(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    this.#groups = [];
    this.#memory = undefined;
    this.#deep.clear();
  }

  /** Undefined if the memory lacks the pair, is of another block than the one asked for, or is too old. */
  answer(query: ColdQuery): WarmAnswer | undefined {
    const memory = this.#memory;
    const group = memory?.groups.find((tokens) => tokens.has(query.tokenIn) && tokens.has(query.tokenOut));
    if (!memory || !group) return undefined;
    const { rpc, weth, connectors, reader } = this.#market.parts;
    const blockNumber = memory.block.number;
    if ((query.blockNumber ?? blockNumber) !== blockNumber) return undefined;
    if (rpc.clock.now() - memory.confirmedAt > this.#options.maxAgeMs) return undefined;
    if (query.tokenIn === query.tokenOut) return { route: emptyRoute(query, blockNumber), isComplete: true };
    if (query.amount === 0n) return { route: undefined, isComplete: true };

    const isUsable = (token: string): boolean =>
      (token === query.tokenIn || token === query.tokenOut || connectors.includes(token)) &&
      !reader.excluded.has(token);
    const edges = memory.edges.filter(({ tokenIn, tokenOut }) => isUsable(tokenIn) && isUsable(tokenOut));
    const { gasPrice = memory.gasPrice } = query;
    const token = soughtToken(query);
    if (memory.rates.get(token)?.gasPrice !== gasPrice) {
      memory.rates.set(token, { gasPrice, rate: rateOf(memory.edges, weth, token, gasPrice) });
    }
    const costs = new Costs(gasPrice, memory.dataPrice, memory.rates.get(token)!.rate);
    const swaps = plan(edges, query, costs);
    const short = cutShort(edges, query, swaps);
    this.#deepen(short);
    const exact = swaps?.every(({ edge }) => edge.curve.exact) ?? false;
    return {
      route: swaps && toRoute(toHops(swaps), query, costs, { blockNumber, exact }),
      isComplete: short.length === 0,
    };
  }

  // Reading to the end of a pool's range is costly, and one absurd amount must not make every refresh do so.
  #deepen(edges: MarketEdge[]): void {
    for (const edge of edges) if (edge.unread === "near") this.#deep.add(edgeKey(edge));
  }

  #asked<Value>(work: Promise<Value>): Promise<Value> {
    return work.catch((error: unknown) => {
      throw this.#market.failure("The node", error);
    });
  }

  #schedule(): void {
    if (this.#cancelTimer || this.#groups.length === 0) return;
    const { rpc, onError } = this.#market.parts;
    const cancel = rpc.clock.setTimer(this.#options.refreshMs, () => {
      void this.refresh()
        .catch((error: AtlasError) => onError?.(error))
        // A listener that throws must not end the refreshes, or the process.
        .catch(() => undefined)
        .then(() => {
          if (this.#cancelTimer !== cancel) return;
          this.#cancelTimer = undefined;
          this.#schedule();
        });
    });
    this.#cancelTimer = cancel;
  }

  async #refresh(): Promise<void> {
    const groups = this.#groups;
    if (groups.length === 0) return;
    const { rpc, reader, timeoutMs } = this.#market.parts;
    const now = rpc.clock.now();
    const isTipDue = !this.#tip || now - this.#tip.readAt >= GAS_PRICE_MS;
    const [block, suggested] = await this.#market.request((limited) =>
      Promise.all([waitForBlock(limited, "latest", timeoutMs / 2), isTipDue ? getGasPrice(limited) : undefined]),
    );
    const baseFee = block.baseFee ?? 0n;
    if (suggested !== undefined) this.#tip = { wei: max(suggested - baseFee, 0n), readAt: now };

    const memory = this.#memory;
    if (memory?.groups === groups) {
      if (block.hash === memory.block.hash) memory.confirmedAt = now;
      // An earlier block is from a replica that lags. If it persists, the chain went back, and the memory goes stale first.
      const isLagging =
        block.number < memory.block.number && !rpc.inProcess && now - memory.confirmedAt <= this.#options.maxAgeMs / 2;
      if (isLagging || (block.hash === memory.block.hash && memory.deepCount === this.#deep.size)) return;
    }
    const pairs = pairsOf(groups);
    const deep = new Set(this.#deep);
    const reading = { pairs, searched: this.#nextSearches(pairs), deep, withDataPrice: true };
    const snapshot = await this.#market.probe(block.number, (context) => reader.read(context, reading));
    if (this.#groups.length === 0) return;
    this.#memory = {
      ...snapshot,
      block,
      groups,
      deepCount: deep.size,
      gasPrice: baseFee + this.#tip!.wei,
      confirmedAt: now,
      rates: new Map(),
    };
    if (reader.faults.size === 0) return;
    for (const fault of this.#market.faults()) this.#market.parts.onError?.(fault);
    await this.#market.probe(block.number, (context) => reader.find(context, []));
  }

  #nextSearches(pairs: readonly Pair[]): Pair[] {
    const { reader } = this.#market.parts;
    const all = undirected(pairs);
    const count = Math.min(Math.ceil(SEARCHES / Math.max(reader.sources.length, 1)), all.length);
    const inTurn = Array.from({ length: count }, () => all[this.#searchedUpTo++ % all.length]);
    return [...inTurn, ...reader.unknown(pairs)];
  }
}

/** Both directions between any two tokens of a group. */
function pairsOf(groups: readonly ReadonlySet<string>[]): Pair[] {
  const pairs = new Map<string, Pair>();
  for (const group of groups) {
    for (const a of group) for (const b of group) if (a !== b) pairs.set(a + b, [a, b]);
  }
  return [...pairs.values()];
}
