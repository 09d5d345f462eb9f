import { setTimeout as sleep } from "node:timers/promises";
import { type TransactionResponse, zeroPadValue } from "ethers";
import { RESULTS } from "../../../protocol/gateway-wire";
import { SOLVER_OUTCOMES } from "../../../protocol/outcomes";
import { latestBlock } from "../../../sdk/chain";
import { TURN_TOPIC } from "../../../sdk/result/events";
import type { Outcome } from "../../venue";
import { decides, readInclusion } from "./inclusion";
import type { OpenBid } from "./open-bid";
import type { AtlasVenueSettings } from "./options";
import { redactGatewayText } from "./gateway-text";

/** Providers limit the range of `eth_getLogs`. */
const BLOCKS_PER_SCAN = 500;
/** Behind a load balancer, the node that gives the logs may trail the one that gave the block number. */
const OVERLAP = 3;
/** A gateway may say "not found" of a bid that it is still bundling, for this many auctions' time. */
const PATIENCE = 5;

interface Watch {
  bid: OpenBid;
  /** The first block not yet searched. */
  next: number;
  askAt: number;
  asking?: boolean;
  /** What the gateway says. It counts once a scan that began later has found nothing. */
  gatewayResult?: Outcome;
  included?: boolean;
  end(outcome: Outcome): void;
}

/** What the watcher needs of its venue. */
export interface WatcherHost {
  ask(bid: OpenBid): Promise<string | undefined>;
  onError(error: unknown): void;
}

/** Finds out what became of bids, with one search of the chain for all that are open. */
export class OutcomeWatcher {
  /** The latest block in which a bid has been decided. */
  lastInclusion = 0;
  readonly #watches = new Set<Watch>();
  #transactions = new Map<string, TransactionResponse>();
  #running = false;

  constructor(
    private readonly settings: AtlasVenueSettings,
    private readonly host: WatcherHost,
  ) {}

  /** Resolves when the outcome is known, and rejects only if `signal` is aborted. */
  watch(bid: OpenBid, signal: AbortSignal): Promise<Outcome> {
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
      };
      const watch: Watch = { bid, next: bid.firstBlock, askAt: bid.closesAt + this.settings.auctionMs, end };
      signal.addEventListener("abort", abort, { once: true });
      this.#watches.add(watch);
      if (!this.#running) void this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#running = true;
    while (this.#watches.size > 0) {
      const behind = await this.#scan([...this.#watches]).catch((error: unknown) => this.host.onError(error));
      if (!behind && this.#watches.size > 0) await sleep(this.settings.pollMs);
    }
    this.#running = false;
  }

  /** Returns whether blocks remain. */
  async #scan(watches: Watch[]): Promise<boolean> {
    const { client } = this.settings;
    const verdicts = watches.map((watch) => this.#withoutTrace(watch));
    const head = Number(await latestBlock(client.provider));
    const first = watches.reduce((low, { next }) => Math.min(low, next), head);
    const last = Math.min(head, first + BLOCKS_PER_SCAN - OVERLAP - 1);
    const controls = new Set(watches.map(({ bid }) => bid.control));
    const transactions = await this.#metacalls(controls, Math.max(first - OVERLAP, 0), last);

    for (const [index, watch] of watches.entries()) {
      const { bid } = watch;
      const deciding = transactions.find((sent) => sent.blockNumber! >= bid.firstBlock && decides(client, sent, bid));
      if (deciding) {
        const receipt = await client.provider.getTransactionReceipt(deciding.hash);
        if (!receipt) continue;
        this.lastInclusion = Math.max(this.lastInclusion, receipt.blockNumber);
        watch.end(await readInclusion(client, deciding, receipt, bid));
        continue;
      }
      watch.next = Math.max(watch.next, last + 1);
      if (bid.lastBlock !== null && last >= bid.lastBlock + OVERLAP)
        watch.end({ status: "lost", cause: "expired", realized: [] });
      else if (last === head && verdicts[index]) watch.end(verdicts[index]);
      else if (Date.now() >= watch.askAt) void this.#ask(watch);
    }
    return last < head;
  }

  async #metacalls(controls: Set<string>, fromBlock: number, toBlock: number): Promise<TransactionResponse[]> {
    const { provider, addresses } = this.settings.client;
    const topics = [TURN_TOPIC, null, null, [...controls].map((control) => zeroPadValue(control, 32))];
    const logs = await provider.getLogs({ address: addresses.atlas, topics, fromBlock, toBlock });
    const found = await Promise.all(
      [...new Set(logs.map((log) => log.transactionHash))].map(async (hash) => {
        const transaction = this.#transactions.get(hash) ?? (await provider.getTransaction(hash));
        if (transaction?.blockNumber == null) throw new Error(`The node has logs of ${hash}, but has not mined it.`);
        return transaction;
      }),
    );
    this.#transactions = new Map(found.map((transaction) => [transaction.hash, transaction]));
    return found;
  }

  #withoutTrace({ bid, gatewayResult, included, asking }: Watch): Outcome | undefined {
    if (gatewayResult || asking || Date.now() < bid.closesAt + this.settings.outcomeMs) return gatewayResult;
    if (!included) return { status: "lost", cause: "no-trace" };
    return {
      status: "failed",
      cause: "unseen",
      detail: "The gateway included it, but our node shows no such metacall.",
    };
  }

  async #ask(watch: Watch): Promise<void> {
    const { auctionMs, pollMs } = this.settings;
    const now = Date.now();
    const patient = now < watch.bid.closesAt + PATIENCE * auctionMs;
    [watch.askAt, watch.asking] = [Infinity, true];
    // Each question is signed, and a run of signatures would hold up a new bid.
    await sleep(Math.random() * pollMs, undefined, { ref: false });
    if (!this.#watches.has(watch)) return;
    const answer = await this.host.ask(watch.bid);
    watch.asking = false;
    if (answer === RESULTS.included) watch.included = true;
    else if (answer === undefined || (answer === RESULTS.notFound && patient)) watch.askAt = now + 2 * auctionMs;
    else if (answer === RESULTS.notFound) watch.gatewayResult = { status: "lost", cause: "not-found", realized: [] };
    else {
      const cause = SOLVER_OUTCOMES.find((name) => answer.includes(name));
      const detail = redactGatewayText(answer, this.settings.resultsUrl);
      watch.gatewayResult = { status: cause ? "failed" : "lost", cause: cause ?? "dropped", detail, realized: [] };
    }
  }
}
