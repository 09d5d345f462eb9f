import { setMaxListeners } from "node:events";
import type { Provider } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { sleep } from "../../../base/clock";
import type { Rpc } from "../../../chain/ports";
import { getBlockNumber } from "../../../chain/reads";
import { withLimits } from "../../../chain/rpc";
import { assertChain, BOT_TIMEOUT_MS } from "../../kit/chains";
import { readStored } from "../../kit/stored";
import type { Json, VenueContext } from "../../venue";
import { OrderBook } from "./book";
import type { Origin, settingsOf } from "./options";
import { type Erc7683Order, idOf, intentOf, type OpenLog } from "./order";
import { CURSOR, lastConfirmed, type OriginCursor, OriginReader } from "./origin";

const MAX_OPEN_ORDERS = 10_000;
const SAVED = z.object({ version: z.literal(1), cursors: z.record(z.string(), CURSOR) });

interface WatchedOrigin {
  reader: OriginReader;
  book: OrderBook;
}

/** Offers the orders of all origins, from a start to a stop. */
export class Watcher {
  readonly #stopping = new AbortController();
  #chains: WatchedOrigin[] = [];
  #cursors: Record<string, OriginCursor> = {};
  #saved?: string;

  constructor(
    private readonly settings: ReturnType<typeof settingsOf>,
    private readonly context: VenueContext<Erc7683Order>,
  ) {
    setMaxListeners(0, this.#stopping.signal);
  }

  /** Resolves once each origin has a saved cursor, so that no later order can be missed. */
  async start(): Promise<void> {
    const state = this.context.state.read();
    if (state !== undefined) this.#cursors = readStored(SAVED, state, "ERC-7683 cursor").cursors;
    this.#chains = await Promise.all(this.settings.origins.map((origin) => this.#open(origin)));
    await this.#save();
    void this.#loop();
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** Offers an order no more, and lets the cursor pass it. */
  close(id: string, place?: Erc7683Order["origin"]): void {
    this.#chains.find(({ reader }) => id.startsWith(`${reader.origin.chainId}:`))?.book.close(id, place);
  }

  async #open(origin: Origin): Promise<WatchedOrigin> {
    const { chainId } = origin;
    const rpc = this.#rpcOf(origin.provider);
    await assertChain(rpc, chainId);
    const cursor = this.#cursors[chainId] ?? {
      from: origin.fromBlock ?? Math.max((await lastConfirmed(rpc, origin)) + 1, 0),
    };
    const onReorg = (from: number): void => this.context.log("feed.reorg", { chainId, from }, "warn");
    return { reader: new OriginReader(rpc, origin, cursor, onReorg), book: new OrderBook() };
  }

  #rpcOf(provider: Provider): Rpc {
    return withLimits(ethersRpc(provider), { signal: this.#stopping.signal, timeoutMs: BOT_TIMEOUT_MS });
  }

  async #loop(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const reads = await Promise.allSettled([
        ...this.#chains.map((chain) => this.#poll(chain)),
        // Or a destination's outage would show only once there is an order for it.
        ...this.settings.destinations.map(({ submitter }) => getBlockNumber(this.#rpcOf(submitter.provider))),
      ]);
      const saves = await Promise.allSettled([this.#save()]);
      if (signal.aborted) return;
      // One report a round, or a chain that works would hide one that does not.
      this.context.health([...reads, ...saves].find((each) => each.status === "rejected")?.reason as Error | undefined);
      // After the report, which closes the breaker that an outage opened.
      for (const { book } of this.#chains.filter((_, index) => reads[index].status === "fulfilled")) {
        for (const intent of book.takeDue(this.settings.recheckMs)) this.context.offer(intent);
      }
      const behind = this.#chains.some(({ reader }) => reader.scanner.behind);
      await sleep(behind ? 0 : this.settings.pollMs, { signal }).catch(() => {});
    }
  }

  async #poll({ reader, book }: WatchedOrigin): Promise<void> {
    const logs = await reader.read();
    if (this.#stopping.signal.aborted) return;
    for (const log of logs) this.#enter(book, log);
    book.forgetBefore(reader.scanner.settledTo - reader.origin.reorgBlocks);
  }

  #enter(book: OrderBook, log: OpenLog): void {
    const id = idOf(log);
    if (book.knows(id, log.origin)) return;
    const intent = intentOf(log, this.settings.destinations);
    if ("skip" in intent) {
      book.close(id, log.origin);
      return this.context.skip(id, intent);
    }
    book.add(intent);
    if (book.size > MAX_OPEN_ORDERS) this.context.skip(book.evict(), { skip: "overloaded" });
  }

  async #save(): Promise<void> {
    if (this.#stopping.signal.aborted) return;
    for (const { reader, book } of this.#chains) this.#cursors[reader.origin.chainId] = reader.cursor(book.oldestBlock);
    const text = JSON.stringify({ version: 1, cursors: this.#cursors });
    if (text === this.#saved) return;
    await this.context.state.write(JSON.parse(text) as Json);
    this.#saved = text;
  }
}
