import { AtlasError } from "../base/errors";
import { Mutex } from "../base/mutex";
import { withTimeout } from "../base/timeout";
import { hasFlag } from "../protocol/flags";
import { sameAddress, type UserOperation } from "../protocol/operations";
import { Auction } from "./auction";
import { sendBundle } from "./bundler";
import { droppedLine, endedLines, openedLine } from "./log-lines";
import { type AuctionOutcome, listBids, OutcomeStore } from "./outcome-store";
import { policyOf } from "./policy";
import { endingReason, reasonOfError, resultOfBid } from "./reasons";
import { priceOfAuction, selectBids } from "./select-bids";
import type { AuctioneerSettings } from "./settings";
import type { AuctionParams, AuctionSettlement } from "./types";

const DRAIN_MS = 5_000;

/** An auction that has opened and not yet ended. */
export interface RunningAuction {
  auction: Auction;
  settled: Promise<AuctionSettlement>;
}

/** Runs auctions side by side, and settles them one at a time, so that no two take the same nonce. */
export class Auctioneer {
  readonly #running = new Map<string, RunningAuction>();
  readonly #outcomes: OutcomeStore;
  readonly #openings = new Mutex();
  readonly #settlements = new Mutex();
  readonly #stopSending = new AbortController();
  #preparing = 0;
  #closed = false;

  constructor(private readonly settings: AuctioneerSettings) {
    this.#outcomes = new OutcomeStore(settings.limits.keptResults, settings.clock);
  }

  /** Opens an auction. `prepare` runs after earlier openings, and is told which user operations are under way. */
  async open(prepare: (underWay: UserOperation[]) => Promise<AuctionParams>): Promise<RunningAuction> {
    this.#assertOpen();
    const { openAuctions } = this.settings.limits;
    if (this.#running.size + this.#preparing >= openAuctions) {
      throw new AtlasError("LIMIT_EXCEEDED", `${openAuctions} auctions are open already.`, "Wait for one to end.");
    }
    this.#preparing++;
    return this.#openings.run(async () => {
      try {
        return this.#start(await prepare([...this.#running.values()].map(({ auction }) => auction.params.userOp)));
      } finally {
        this.#preparing--;
      }
    });
  }

  /** The auction with this id, until it has ended. */
  running(id: string): RunningAuction | undefined {
    return this.#running.get(id);
  }

  /** How an auction stands. Its bids stay sealed until it has ended. */
  outcome(auctionId: string): AuctionOutcome | undefined {
    const auction = this.#running.get(auctionId)?.auction;
    if (!auction) return this.#outcomes.get(auctionId);
    return { auctionId, userOpHash: auction.userOpHash, status: auction.isOpen ? "open" : "settling", bids: [] };
  }

  /** Cancels every auction whose metacall is unsent. One that is sent may never be mined, so it gets a few seconds. */
  async close(): Promise<void> {
    this.#closed = true;
    const running = [...this.#running.values()];
    for (const { auction } of running) auction.close();
    const ended = Promise.allSettled(running.map(({ settled }) => settled));
    await withTimeout(ended, { ms: DRAIN_MS, clock: this.settings.clock }).catch(() => undefined);
    this.#stopSending.abort(closedError());
  }

  #start(params: AuctionParams): RunningAuction {
    this.#assertOpen();
    const auction = new Auction(params, this.settings);
    const running = { auction, settled: this.#conclude(auction) };
    running.settled.catch(() => undefined);
    this.#running.set(auction.id, running);
    this.settings.log(openedLine(auction, this.settings.announce(auction.notification)));
    return running;
  }

  async #conclude(auction: Auction): Promise<AuctionSettlement> {
    await auction.closed;
    // Auctions that were asked for together open in the same block, however fast the first gets its bids.
    if (!this.#closed) await this.#openings.idle();
    await Promise.allSettled(this.#predecessors(auction.params.userOp));
    try {
      const settlement = await this.#settlements.run(() => this.#settle(auction));
      const { result } = settlement;
      const reason = endingReason(auction.params.context, result);
      const status = result?.status ?? "unsent";
      this.#end(auction, { status, transactionHash: result?.hash, reason, bids: listBids(settlement) });
      return settlement;
    } catch (error) {
      this.#end(auction, { status: "error", reason: reasonOfError(error), bids: [] });
      throw error;
    }
  }

  /** The auctions of the same user whose sequential nonces must be spent before this one. */
  #predecessors({ from, nonce, callConfig }: UserOperation): Promise<AuctionSettlement>[] {
    const sequential = (config: number): boolean => hasFlag(config, "userNoncesSequential");
    const precedes = (other: UserOperation): boolean =>
      sequential(callConfig) && sequential(other.callConfig) && sameAddress(other.from, from) && other.nonce < nonce;
    return [...this.#running.values()].flatMap(({ auction, settled }) =>
      precedes(auction.params.userOp) ? [settled] : [],
    );
  }

  async #settle({ id, params, bids }: Auction): Promise<AuctionSettlement> {
    this.#assertOpen();
    const policy = policyOf(params);
    const gasPrice = await priceOfAuction(params);
    const selection = await selectBids(params, bids, gasPrice);
    for (const [bid, reason] of selection.dropped) this.settings.log(droppedLine(id, bid, reason));
    this.#assertOpen();

    const { kept } = selection;
    const sending = { gasPrice, signal: this.#stopSending.signal };
    const result = policy.shouldSend(kept, params.userOp) ? await sendBundle(params, kept, sending) : undefined;
    if (result) policy.onResult(result);
    return { result, bids: bids.map((bid) => resultOfBid(bid, selection, result)) };
  }

  #end({ id, userOpHash }: Auction, ending: Omit<AuctionOutcome, "auctionId" | "userOpHash">): void {
    const outcome = { auctionId: id, userOpHash, ...ending };
    this.#running.delete(id);
    this.#outcomes.add(outcome);
    for (const line of endedLines(outcome)) this.settings.log(line);
  }

  #assertOpen(): void {
    if (this.#closed) throw closedError();
  }
}

/** The error for whatever is cut short by closing the auctioneer. */
export function closedError(): AtlasError {
  return new AtlasError("CANCELLED", "The gateway is closed.", "Await its auctions before close(), or start another.");
}
