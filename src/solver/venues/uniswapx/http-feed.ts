import { z } from "zod";
import { sleep } from "../../../base/clock";
import { httpUrl, milliseconds, readOptions } from "../../../base/options";
import { backoffMs } from "../../../base/retry";
import { feedError, fetchPage, type Page } from "./http-page";
import type { FeedSink, OrderFeed } from "./types";

/** Where to poll for orders, and how hard. */
export interface HttpOrderFeedOptions {
  /** With the query that selects the open orders of one chain. The feed adds `cursor`. */
  url: string;
  /** Sent with each request, such as an API key. */
  headers?: Record<string, string>;
  /** The pause after the last page. Default: 1,000. */
  pollMs?: number;
  /** For one page, body included. Default: 10,000. */
  timeoutMs?: number;
  /** The most pages of one poll. Default: 20. */
  maxPages?: number;
  /** The largest reply. Default: 4,000,000. */
  maxBytes?: number;
}

/** Rate limits in a row that make an outage. */
const LIMITS_TO_REPORT = 3;

const OPTIONS = z.strictObject({
  url: httpUrl.pipe(z.string().refine(hasNoLogin, "Expected no user name; put credentials in headers")),
  headers: z.record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), z.string().regex(/^[\t -~]*$/)).default({}),
  pollMs: milliseconds.default(1_000),
  timeoutMs: milliseconds.default(10_000),
  maxPages: z.int().positive().default(20),
  maxBytes: z.int().positive().default(4_000_000),
});
type FeedSettings = z.output<typeof OPTIONS>;

/** Polls an endpoint that answers `{ orders: [{ encodedOrder, signature }], cursor? }`. */
export function httpOrderFeed(options: HttpOrderFeedOptions): OrderFeed {
  const settings = readOptions(OPTIONS, options, "httpOrderFeed");
  return {
    watch: (sink) =>
      new Poller(settings, sink).run().catch((error: unknown) => {
        if (!sink.signal.aborted) throw error;
      }),
  };
}

class Poller {
  #failures = 0;
  #down = false;

  constructor(
    readonly settings: FeedSettings,
    readonly sink: FeedSink,
  ) {}

  async run(): Promise<void> {
    for (;;) await sleep(await this.#poll(), { signal: this.sink.signal });
  }

  /** Reads every page, and tells how long to pause. */
  async #poll(): Promise<number> {
    const { settings, sink } = this;
    const cursors = new Set<string>();
    for (let cursor: string | undefined; ;) {
      const page = await this.#page(cursor);
      // After an outage a cursor is stale, and may be the very cause.
      if (typeof page === "number") return page;
      for (const order of page.orders) sink.offer(order);
      cursor = page.cursor;
      if (cursor === undefined) break;
      if (cursors.has(cursor) || cursors.add(cursor).size >= settings.maxPages) {
        sink.log("feed.truncated", { maxPages: settings.maxPages });
        break;
      }
    }
    if (this.#down) sink.health();
    this.#failures = 0;
    this.#down = false;
    return settings.pollMs;
  }

  /** A page, asked for again after each rate limit. For an outage, how long to pause. */
  async #page(cursor: string | undefined): Promise<Page | number> {
    const { settings, sink } = this;
    const url = new URL(settings.url);
    if (cursor !== undefined) url.searchParams.set("cursor", cursor);
    for (let limits = 1; ; limits++) {
      const reply = await fetchPage(url, settings, sink.signal).catch((error: Error) => error);
      sink.signal.throwIfAborted();
      if (reply instanceof Error) return this.#outage(reply);
      if ("orders" in reply) return reply;
      if (reply.status !== 429 || limits === LIMITS_TO_REPORT) {
        return this.#outage(feedError(`HTTP status ${reply.status}`), reply.retryAfterMs);
      }
      const waitMs = this.#pause(limits, reply.retryAfterMs);
      sink.log("feed.rate-limited", { waitMs });
      await sleep(waitMs, { signal: sink.signal });
    }
  }

  #outage(error: Error, retryAfterMs?: number): number {
    this.#down = true;
    this.sink.health(error);
    return this.#pause(++this.#failures, retryAfterMs);
  }

  #pause(failures: number, retryAfterMs?: number): number {
    const { pollMs } = this.settings;
    return Math.max(pollMs, retryAfterMs ?? backoffMs(failures, { firstMs: pollMs }));
  }
}

function hasNoLogin(url: string): boolean {
  const { username, password } = new URL(url);
  return !username && !password;
}
