// A bid ends in one of four ways: a metacall decides its auction, or its twin, the gateway says that it dropped the bid,
// or time runs out. The last two rest on finding no metacall, which a lagging replica can feign, so they wait for proof.
import { EventEmitter, once } from "node:events";
import { type Clock, sleep } from "../../../base/clock";
import { abortOnTimeout } from "../../../base/timeout";
import { isRpcError } from "../../../chain/errors";
import { readAtlasWords } from "../../../core/read";
import { encodeCall } from "../../../protocol/encoding";
import { RESULTS } from "../../../protocol/gateway-wire";
import type { Outcome } from "../../venue";
import { decides, readInclusion, twinsLandedBy } from "./inclusion";
import { MetacallIndex } from "./metacall-index";
import type { OpenBid } from "./open-bid";
import type { AtlasVenueSettings } from "./options";
import { outcomeOfResult } from "./results";

/** A gateway may say "not found" of a bid that it is still bundling, for this many auctions' time. */
const BUNDLING_AUCTIONS = 5;

const TWIN_LANDED: Outcome = { status: "lost", cause: "twin-landed", realized: [] };

interface Watch {
  bid: OpenBid;
  /** A block before the bid, and after the signer's earlier ones as far as they are known. */
  blockBefore: number;
  askAt: number;
  asking?: boolean;
  /** The questions since its auction closed that have brought no verdict. */
  questions: number;
  /** Whether a failed question has been reported. */
  warned?: boolean;
  gatewayResult?: Outcome;
  /** Whether the gateway says that it is in a metacall. */
  included?: boolean;
  /** Its outcome if the chain has no metacall for it up to `block`. */
  unmined?: { outcome: Outcome; block: number };
  decided?: boolean;
  end(outcome: Outcome): void;
}

/** What the watcher needs of its venue. */
export interface WatcherHost {
  askGateway(bid: OpenBid, onError?: (reason: string) => void): Promise<string | undefined>;
  /** Hears of the first question about a bid that failed. */
  unanswered(bid: OpenBid, reason: string): void;
  /** Hears how each search of the chain went. */
  searched(error?: unknown): void;
}

/** Finds out what became of bids, with one search of the chain for all that are open. */
export class OutcomeWatcher {
  /** The latest block in which a bid has been decided. */
  lastInclusion = 0;
  readonly #watches = new Set<Watch>();
  readonly #index: MetacallIndex;
  readonly #clock: Clock;
  readonly #events = new EventEmitter().setMaxListeners(0);
  /** Aborted to cut the pause before the next search short. */
  #pause = new AbortController();
  #hurriedAt = -Infinity;
  #running = false;

  constructor(
    private readonly settings: AtlasVenueSettings,
    private readonly host: WatcherHost,
  ) {
    this.#index = new MetacallIndex(settings.client.rpc, settings.client.addresses.atlas);
    this.#clock = settings.client.rpc.clock;
  }

  /** Resolves when the outcome is known, and rejects only if `signal` is aborted. */
  watch(bid: OpenBid, signal: AbortSignal, blockBefore = bid.firstBlock - 1): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = (): void => {
        this.#watches.delete(watch);
        reject(signal.reason as Error);
      };
      const end = (outcome: Outcome): void => {
        this.#watches.delete(watch);
        signal.removeEventListener("abort", abort);
        resolve(outcome);
        this.#events.emit("ended");
      };
      const watch: Watch = { bid, blockBefore, askAt: bid.closesAt, questions: 0, end };
      signal.addEventListener("abort", abort, { once: true });
      this.#watches.add(watch);
      if (!this.#running) void this.#run();
    });
  }

  /** The bids whose outcome is not known yet. */
  get openBids(): OpenBid[] {
    return [...this.#watches].map(({ bid }) => bid);
  }

  /** Looks into every open bid now, for an auction that needs a signer. Resolves once one has ended, or after `ms`. */
  async hurry(ms: number): Promise<void> {
    const clock = this.#clock;
    if (clock.now() >= this.#hurriedAt + this.settings.pollMs / 4) {
      this.#hurriedAt = clock.now();
      this.#pause.abort();
      for (const watch of this.#watches) {
        if (watch.askAt !== Infinity && !watch.decided) void this.#askGateway(watch, 0);
      }
    }
    await abortOnTimeout((signal) => once(this.#events, "ended", { signal }), { ms, clock }).catch(() => undefined);
    // The engine frees the signer once it has heard the outcome.
    await new Promise(setImmediate);
  }

  async #run(): Promise<void> {
    this.#running = true;
    while (this.#watches.size > 0) {
      let isBehind = false;
      const { signal } = (this.#pause = new AbortController());
      try {
        await this.#search([...this.#watches].filter(({ decided }) => !decided));
        isBehind = this.#index.progress.behind && [...this.#watches].some(({ decided }) => !decided);
        this.host.searched();
      } catch (error) {
        if (this.#watches.size > 0) this.host.searched(error);
      }
      if (isBehind || this.#watches.size === 0) continue;
      await sleep(this.settings.pollMs, { clock: this.#clock, signal }).catch(() => undefined);
    }
    this.#running = false;
  }

  async #search(watches: Watch[]): Promise<void> {
    if (watches.length === 0) return;
    const { client, modules, pollMs } = this.settings;
    // What the gateway or the clock says counts only against a search that began later.
    const outcomes = watches.map((watch) => this.#outcomeWithoutMetacall(watch));
    const from = watches.reduce((low, { bid }) => Math.min(low, bid.firstBlock), Infinity);
    await this.#index.update([...modules, ...watches.map(({ bid }) => bid.control)], from);
    const { metacalls, progress } = this.#index;

    const decisions = watches.map(({ bid }) => metacalls.find((metacall) => decides(client, metacall, bid)));
    const landed = watches.some(({ bid }, index) => bid.twins && !decisions[index])
      ? [
          ...watches.map(({ bid }, index) => decisions[index] && bid.twins),
          ...metacalls.map((metacall) => twinsLandedBy(client, metacall)),
        ]
      : [];

    const checks = watches.map(async (watch, index) => {
      const { bid } = watch;
      const deciding = decisions[index];
      if (deciding) {
        watch.decided = true;
        this.lastInclusion = Math.max(this.lastInclusion, deciding.block);
        return void readInclusion(client, deciding, bid).then((outcome) => watch.end(outcome));
      }
      if (bid.twins && landed.includes(bid.twins)) return watch.end(TWIN_LANDED);
      if (bid.lastBlock !== null && progress.readTo >= bid.lastBlock) {
        watch.unmined ??= { outcome: { status: "lost", cause: "expired", realized: [] }, block: progress.readTo };
      }
      const outcome = outcomes[index];
      if (outcome && !progress.behind) watch.unmined ??= { outcome, block: progress.readTo };
      if (!watch.unmined && this.#clock.now() >= watch.askAt)
        void this.#askGateway(watch, (Math.random() * pollMs) / 4);
      if (watch.unmined && (await this.#isUnmined(watch, watch.unmined.block))) watch.end(watch.unmined.outcome);
    });
    await Promise.all(checks);
  }

  /** Whether it is certain that no metacall up to `block` holds the bid. */
  async #isUnmined({ bid, blockBefore, included }: Watch, block: number): Promise<boolean> {
    const { metacalls, progress } = this.#index;
    const unread = metacalls.some((each) => !each.transaction && each.block >= bid.firstBlock && each.block <= block);
    if (unread) return this.#isOverdue(bid);
    if (progress.settledTo >= block) return true;
    if (included) return false;
    // Unlike logs, the state of a named block cannot be stale, and each turn changes the signer's record in Atlas.
    const { rpc, addresses } = this.settings.client;
    const record = async (at: number): Promise<string> =>
      (await readAtlasWords(rpc, addresses.atlas, encodeCall("accessData(address)", bid.from), at)).join();
    try {
      const [before, after] = await Promise.all([record(Math.min(blockBefore, block)), record(block)]);
      return before === after;
    } catch (error) {
      if (isRpcError(error)) return false;
      throw error;
    }
  }

  #outcomeWithoutMetacall({ bid, gatewayResult, included, asking }: Watch): Outcome | undefined {
    if (gatewayResult || asking || !this.#isOverdue(bid)) return gatewayResult;
    if (!included) return { status: "lost", cause: "no-trace" };
    const detail = "The gateway included it, but our node shows no such metacall.";
    return { status: "failed", cause: "unseen", detail };
  }

  #isOverdue({ closesAt }: OpenBid): boolean {
    return this.#clock.now() >= closesAt + this.settings.outcomeMs;
  }

  /** Each question is signed, so `delayMs` spreads a run of them, which would hold up a new bid. */
  async #askGateway(watch: Watch, delayMs: number): Promise<void> {
    const { auctionMs, pollMs, resultsUrl } = this.settings;
    const { bid } = watch;
    const clock = this.#clock;
    const now = clock.now();
    const mayBeBundling = now < bid.closesAt + BUNDLING_AUCTIONS * auctionMs;
    watch.askAt = Infinity;
    watch.asking = true;
    await sleep(delayMs, { clock });
    if (!this.#watches.has(watch)) return;
    const result = await this.host.askGateway(bid, (reason) => {
      if (!watch.warned) this.host.unanswered(bid, reason);
      watch.warned = true;
    });
    watch.asking = false;
    if (result === RESULTS.included) watch.included = true;
    else if (result === undefined || (result === RESULTS.notFound && mayBeBundling)) {
      const pauseMs = Math.min((pollMs / 2) * 2 ** watch.questions, 2 * auctionMs);
      if (now >= bid.closesAt) watch.questions++;
      watch.askAt = Math.max(now + pauseMs, bid.closesAt);
    } else {
      watch.gatewayResult = outcomeOfResult(result, resultsUrl);
      this.#pause.abort();
    }
  }
}
