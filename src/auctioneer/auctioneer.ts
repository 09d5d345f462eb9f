import { setMaxListeners } from "node:events";
import { systemClock } from "../base/clock";
import { AtlasError } from "../base/errors";
import { Mutex, sharedBy } from "../base/mutex";
import { withTimeout } from "../base/timeout";
import { hasFlag } from "../protocol/flags";
import { sameAddress, type UserOperation } from "../protocol/operations";
import { Auction } from "./auction";
import { BusySigners } from "./busy-signers";
import { droppedLine, endedLines, openedLine } from "./log-lines";
import { type AuctionOutcome, listBids, OutcomeStore } from "./outcome-store";
import { policyOf } from "./policy";
import { endingReason, reasonOfError } from "./reasons";
import type { AuctioneerSettings } from "./settings";
import { settle } from "./settle";
import type { AuctionParams, AuctionSettlement } from "./types";

const SENT_GRACE_MS = 5_000;
const queueOf = sharedBy(() => new Mutex());

/** An auction that has opened and not yet ended. */
export interface RunningAuction {
  auction: Auction;
  settled: Promise<AuctionSettlement>;
}

/** Runs auctions side by side, and settles each in the queue that its policy names. */
export class Auctioneer {
  readonly busySigners = new BusySigners();
  readonly #running = new Map<string, RunningAuction>();
  readonly #outcomes: OutcomeStore;
  readonly #openings = new Mutex();
  readonly #stopSending = new AbortController();
  #preparing = 0;
  #closed = false;

  constructor(private readonly settings: AuctioneerSettings) {
    this.#outcomes = new OutcomeStore(settings.limits.keptResults, settings.clock);
    setMaxListeners(0, this.#stopSending.signal);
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

  /** How many auctions have opened and not ended. */
  get size(): number {
    return this.#running.size;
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

  /** Cancels every auction whose metacall is unsent. One that is sent may never be mined, so it gets `graceMs`. */
  async close(graceMs = SENT_GRACE_MS): Promise<void> {
    this.#closed = true;
    const running = [...this.#running.values()];
    for (const { auction } of running) auction.close();
    const ended = Promise.allSettled(running.map(({ settled }) => settled));
    await withTimeout(ended, { ms: graceMs, clock: this.settings.clock }).catch(() => undefined);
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
      const { queue } = policyOf(auction.params);
      const job = (): Promise<AuctionSettlement> => this.#settle(auction);
      const settlement = await (queue === undefined ? job() : queueOf(this, queue).run(job));
      const { result, bundle } = settlement;
      const reason = result ? endingReason(auction.params.context, result) : settlement.reason;
      const status = result?.status ?? (bundle ? "returned" : "unsent");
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

  async #settle(auction: Auction): Promise<AuctionSettlement> {
    this.#assertOpen();
    const settlement = await settle(auction, {
      busy: this.busySigners,
      clock: this.settings.clock ?? systemClock,
      signal: this.#stopSending.signal,
      assertOpen: () => this.#assertOpen(),
    });
    for (const { solverOp, status, reason } of settlement.bids) {
      if (status === "dropped") this.settings.log(droppedLine(auction.id, solverOp, reason!));
    }
    return settlement;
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
