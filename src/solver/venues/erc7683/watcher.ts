import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { chainIdOf, rpc } from "../../rpc";
import { readStored } from "../../stored";
import type { Json, VenueContext } from "../../venue";
import { OrderBook } from "./book";
import type { Origin, settingsOf } from "./options";
import { type Erc7683Order, idOf, intentOf, type OpenLog } from "./order";
import { type Cursor, CURSOR, lastConfirmed, Scanner } from "./scanner";

const MOST_OPEN_ORDERS = 10_000;
const SAVED = z.object({ version: z.literal(1), cursors: z.record(z.string(), CURSOR) });

interface Chain {
  scanner: Scanner;
  book: OrderBook;
}

/** Offers the orders of all origins, from a start to a stop. */
export class Watcher {
  readonly #stopping = new AbortController();
  #chains: Chain[] = [];
  #cursors: Record<string, Cursor> = {};
  #saved?: string;

  constructor(
    private readonly settings: ReturnType<typeof settingsOf>,
    private readonly context: VenueContext<Erc7683Order>,
  ) {}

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
    this.#chains.find(({ scanner }) => id.startsWith(`${scanner.origin.chainId}:`))?.book.close(id, place);
  }

  async #open(origin: Origin): Promise<Chain> {
    const chainId = await chainIdOf(origin.provider, origin.chainId);
    const cursor = this.#cursors[chainId] ?? {
      from: origin.fromBlock ?? Math.max((await lastConfirmed(origin)) + 1, 0),
    };
    const onReorg = (from: number): void => this.context.log("feed.reorg", { chainId, from });
    return { scanner: new Scanner(origin, cursor, onReorg), book: new OrderBook() };
  }

  async #loop(): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const reads = await Promise.allSettled([
        ...this.#chains.map((chain) => this.#poll(chain)),
        // Or a destination's outage would show only once there is an order for it.
        ...this.settings.destinations.map(({ submitter }) => rpc(submitter.provider, "eth_blockNumber")),
      ]);
      const saves = await Promise.allSettled([this.#save()]);
      if (signal.aborted) return;
      // One report a round, or a chain that is well would hide one that is not.
      this.context.health([...reads, ...saves].find((each) => each.status === "rejected")?.reason as Error | undefined);
      // After the report, which closes the breaker that an outage opened.
      for (const { book } of this.#chains.filter((_, index) => reads[index].status === "fulfilled")) {
        for (const intent of book.takeDue(this.settings.recheckMs)) this.context.offer(intent);
      }
      const behind = this.#chains.some(({ scanner }) => scanner.behind);
      await sleep(behind ? 0 : this.settings.pollMs, undefined, { signal }).catch(() => {});
    }
  }

  async #poll({ scanner, book }: Chain): Promise<void> {
    const logs = await scanner.read();
    if (this.#stopping.signal.aborted) return;
    for (const log of logs) this.#enter(book, log);
    book.forgetBefore(scanner.cursor.from - scanner.origin.reorgBlocks);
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
    if (book.size > MOST_OPEN_ORDERS) this.context.skip(book.evict(), { skip: "overloaded" });
  }

  async #save(): Promise<void> {
    if (this.#stopping.signal.aborted) return;
    for (const { scanner, book } of this.#chains) {
      const { cursor, origin } = scanner;
      this.#cursors[origin.chainId] = { ...cursor, from: Math.min(cursor.from, book.oldestBlock) };
    }
    const text = JSON.stringify({ version: 1, cursors: this.#cursors });
    if (text === this.#saved) return;
    await this.context.state.write(JSON.parse(text) as Json);
    this.#saved = text;
  }
}
