// Every auction is in an auctioneer's books, those with logs too. A report takes from them only what the logs lack.
import { type BookedAuction, type BookedBid, readAuctioneerBooks } from "../books/auctioneer";
import type { AuctionStatus, BlockSpan, IndexedBid } from "../metacalls/types";
import { Counter } from "./counts";
import { involves, type Tally } from "./tally";
import type { BooksSummary, ReportTarget } from "./types";

/** Which entries belong to a report. */
export interface BooksScope extends BlockSpan {
  target: ReportTarget;
  chainId: number;
  /** In milliseconds. Earlier entries are of an earlier chain with this id. */
  chainStart: number;
}

/** What auctioneers' books say of a target. */
export class BookedAuctions {
  /** The status of each metacall that had no winner and did not revert, by its hash. */
  readonly statuses = new Map<string, AuctionStatus>();
  /** The modules of which the books have auctions. */
  readonly modules = new Set<string>();
  readonly #withoutLogs: BookedAuction[] = [];
  readonly #dropped: IndexedBid[] = [];
  readonly #causes = { reverted: new Counter(), unsent: new Counter(), droppedBids: new Counter() };
  readonly #refusals = new Counter();
  readonly #counts = { returned: 0, dryRuns: 0 };

  private constructor(private readonly files: string[]) {}

  /** Reads the books. An auction that is in two of them counts once. */
  static async read(files: string[], { target, chainId, chainStart, from, to }: BooksScope): Promise<BookedAuctions> {
    const books = new BookedAuctions(files);
    const seen = new Set<string>();
    for (const file of files) {
      for await (const entry of readAuctioneerBooks(file)) {
        if (entry.chainId !== chainId || entry.time < chainStart || entry.block < from || entry.block > to) continue;
        if (entry.type === "refusal") {
          if (entry.module === target.address) books.#refusals.add(entry.code, entry.count);
        } else if (involves(target, { ...entry, bundler: entry.transaction?.bundler }) && !seen.has(entry.auctionId)) {
          if (files.length > 1) seen.add(entry.auctionId);
          books.#take(entry);
        }
      }
    }
    return books;
  }

  /** Adds to a tally all that left no log. */
  addTo(tally: Tally): void {
    for (const bid of this.#dropped) tally.bids.add([bid], false);
    for (const auction of this.#withoutLogs) {
      const { module, user, block, transaction } = auction;
      const bids = auction.bids.filter(({ status }) => status !== "dropped").map(toIndexedBid);
      const counted = { module, status: statusOf(auction), time: Math.floor(auction.time / 1_000), bids };
      if (transaction && transaction.status !== "cancelled") {
        const { hash, bundler, gasUsed, fee } = transaction;
        const costs = { gasUsed: Number(gasUsed), fee: String(fee), refund: "0", surcharge: "0" };
        tally.add({ ...counted, block, hash, user, bundler, ...costs });
        continue;
      }
      tally.addAuction(counted);
      if (transaction)
        tally.addTransaction({ ...transaction, gasUsed: Number(transaction.gasUsed) }, transaction.fee, 0n);
    }
  }

  summary(): BooksSummary {
    const { reverted, unsent, droppedBids } = this.#causes;
    return {
      files: this.files,
      reverted: reverted.result(),
      unsent: unsent.result(),
      droppedBids: droppedBids.result(),
      refusedOperations: this.#refusals.result(),
      ...this.#counts,
    };
  }

  #take(auction: BookedAuction): void {
    const { status, code, transaction } = auction;
    if (status === "dry-run") return void this.#counts.dryRuns++;
    for (const bid of auction.bids.filter((each) => each.status === "dropped")) {
      this.#dropped.push(toIndexedBid(bid));
      this.#causes.droppedBids.add(bid.code);
    }
    if (status === "returned") return void this.#counts.returned++;
    this.modules.add(auction.module);
    const counted = statusOf(auction);
    if (counted === "reverted" || counted === "unsent") this.#causes[counted].add(code);
    if (counted === "unsolved" || counted === "failed") this.statuses.set(transaction!.hash, counted);
    else if (counted !== "won") this.#withoutLogs.push(auction);
  }
}

function statusOf({ status, transaction }: BookedAuction): AuctionStatus {
  if (!transaction || transaction.status === "cancelled" || status === "returned" || status === "dry-run")
    return "unsent";
  return transaction.status === "reverted" ? "reverted" : status;
}

function toIndexedBid({ solver, from, bidToken, bidAmount, status, code }: BookedBid): IndexedBid {
  // Only the logs can show a win.
  const kept = status === "skipped" || status === "won" ? "unreached" : status;
  return { solver, from, token: bidToken, amount: String(bidAmount), status: kept, cause: code };
}
