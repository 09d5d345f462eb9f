import { setTimeout as sleep } from "node:timers/promises";
import { AtlasError } from "../base/errors";
import { hasFlag } from "../protocol/flags";
import { sameAddress, type UserOperation } from "../protocol/operations";
import { latestBlock } from "../sdk/chain";
import { Auction } from "./auction";
import { droppedLine, endedLines, openedLine } from "./log-lines";
import { listBids, type Outcome, Outcomes } from "./outcomes";
import { endingReason, troubleOf } from "./reasons";
import { selectBids } from "./select-bids";
import type { Settings } from "../gateway/settings";
import { fateOf, sendSelection } from "./settle";
import type { Lot, Settlement } from "./types";

const DRAIN_MS = 5_000;

/** An auction that has opened and not yet ended. */
export interface Running {
  auction: Auction;
  settled: Promise<Settlement>;
}

/** Runs auctions side by side, and settles them one at a time, so that no two take the same nonce. */
export class AuctionHouse {
  readonly #running = new Map<string, Running>();
  readonly #outcomes: Outcomes;
  #preparing = 0;
  #openings: Promise<unknown> = Promise.resolve();
  #settlements: Promise<unknown> = Promise.resolve();
  #closed = false;

  /** @param announce Sends a notice to the subscribers, and gives their number. */
  constructor(
    private readonly settings: Settings,
    private readonly announce: (notice: string) => number,
  ) {
    this.#outcomes = new Outcomes(settings.limits.keptResults);
  }

  /** Opens an auction. `prepare` runs after earlier openings, and is told which user operations are under way. */
  async open(prepare: (underWay: UserOperation[]) => Promise<Lot>): Promise<Running> {
    this.#assertOpen();
    const { openAuctions } = this.settings.limits;
    if (this.#running.size + this.#preparing >= openAuctions) {
      throw new AtlasError("LIMIT_EXCEEDED", `${openAuctions} auctions are open already.`, "Wait for one to end.");
    }
    this.#preparing++;
    const opening = this.#openings.then(async () => {
      try {
        const lot = await prepare([...this.#running.values()].map(({ auction }) => auction.lot.userOp));
        return this.#start(lot, await latestBlock(lot.context.provider));
      } finally {
        this.#preparing--;
      }
    });
    this.#openings = opening.catch(ignore);
    return opening;
  }

  /** The auction with this id, until it has ended. */
  running(id: string): Running | undefined {
    return this.#running.get(id);
  }

  /** How an auction stands. Its bids stay sealed until it has ended. */
  outcome(auctionId: string): Outcome | undefined {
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
    await Promise.race([ended, sleep(DRAIN_MS, undefined, { ref: false })]);
  }

  #start(lot: Lot, block: bigint): Running {
    this.#assertOpen();
    const auction = new Auction(lot, block, this.settings);
    const running = { auction, settled: this.#conclude(auction) };
    running.settled.catch(ignore);
    this.#running.set(auction.id, running);
    this.settings.log(openedLine(auction, this.announce(auction.notice)));
    return running;
  }

  async #conclude(auction: Auction): Promise<Settlement> {
    await auction.closed;
    // Auctions that were asked for together open in the same block, however fast the first gets its bids.
    if (!this.#closed) await this.#openings;
    await Promise.allSettled(this.#predecessors(auction.lot.userOp));
    const turn = this.#settlements.then(() => this.#settle(auction));
    this.#settlements = turn.catch(ignore);
    try {
      const settlement = await turn;
      const { result } = settlement;
      const ending = { status: result?.status ?? "unsent", transactionHash: result?.hash } as const;
      this.#end(auction, { ...ending, reason: endingReason(auction.lot.context, result), bids: listBids(settlement) });
      return settlement;
    } catch (error) {
      this.#end(auction, { status: "error", reason: troubleOf(error), bids: [] });
      throw error;
    }
  }

  #predecessors({ from, nonce, callConfig }: UserOperation): Promise<Settlement>[] {
    const sequential = (config: number): boolean => hasFlag(config, "userNoncesSequential");
    const precedes = (other: UserOperation): boolean =>
      sequential(callConfig) && sequential(other.callConfig) && sameAddress(other.from, from) && other.nonce < nonce;
    return [...this.#running.values()].flatMap(({ auction, settled }) =>
      precedes(auction.lot.userOp) ? [settled] : [],
    );
  }

  async #settle({ id, lot, bids, block, charged }: Auction): Promise<Settlement> {
    this.#assertOpen();
    const selection = await selectBids(lot, bids, charged);
    for (const [bid, reason] of selection.dropped) this.settings.log(droppedLine(id, bid, reason));
    this.#assertOpen();
    const result = await sendSelection(lot, selection);

    // A development chain gives each metacall its own block, where a live one would put these together.
    const peers = [...this.#running.values()].filter(({ auction }) => auction.block === block);
    for (const { from, gasCharge } of result?.solvers ?? []) {
      if (gasCharge > 0n) for (const { auction } of peers) auction.charged.add(from);
    }
    return { result, bids: bids.map((bid) => fateOf(bid, selection, result)) };
  }

  #end({ id, userOpHash }: Auction, ending: Omit<Outcome, "auctionId" | "userOpHash">): void {
    const outcome = { auctionId: id, userOpHash, ...ending };
    this.#running.delete(id);
    this.#outcomes.add(outcome);
    for (const line of endedLines(outcome)) this.settings.log(line);
  }

  #assertOpen(): void {
    if (this.#closed) throw closedError();
  }
}

/** The error for whatever is cut short by closing the gateway. */
export function closedError(): AtlasError {
  return new AtlasError("CANCELLED", "The gateway is closed.", "Await its auctions before close(), or start another.");
}

function ignore(): void {}
