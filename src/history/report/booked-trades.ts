// A bot's own books, beside what the chain shows of its rivals.
import { type BookedTrade, readSolverBooks } from "../books/solver";
import type { BlockSpan, IndexedMetacall } from "../metacalls/types";
import { BidOutcomes } from "./bid-outcomes";
import { Counter, entryOf } from "./counts";
import type { ReportTarget, TradesSummary } from "./types";

/** Which trades belong to a report. */
export interface TradesScope extends BlockSpan {
  target: ReportTarget;
  chainId: number;
  /** In milliseconds, for a trade with no block on this chain. */
  fromTime: number;
  toTime: number;
  /** Earlier trades are of an earlier chain with this id. */
  chainStart: number;
}

/** What solvers' books say of a target. */
export class BookedTrades {
  readonly #trades = new Map<string, BookedTrade>();
  /** The metacall of each auction that was bid in, once the index has shown it. */
  readonly #metacalls = new Map<string, IndexedMetacall | undefined>();

  private constructor(private readonly files: string[]) {}

  static async read(files: string[], scope: TradesScope): Promise<BookedTrades> {
    const books = new BookedTrades(files);
    for (const file of files) {
      for await (const trade of readSolverBooks(file)) if (isWithin(trade, scope)) books.#take(trade);
    }
    return books;
  }

  /** Looks at a metacall of the index. */
  see(metacall: IndexedMetacall): void {
    for (const key of [metacall.hash, metacall.userOpHash]) {
      if (key !== undefined && this.#metacalls.has(key)) this.#metacalls.set(key, metacall);
    }
  }

  /** Undefined if the books have nothing of the target. `percents` are the shares of the surplus to try as a bid. */
  summary(percents: readonly number[]): Omit<TradesSummary, "units"> | undefined {
    if (this.#trades.size === 0) return undefined;
    const counts = { won: 0, lost: 0, failed: 0, skipped: 0, open: 0, dryRuns: 0, unvalued: 0 };
    const sums = { quoted: 0n, realized: 0n, gas: 0n };
    const causes = new Counter();
    const amounts = new Map<string, TradesSummary["amounts"][number]>();
    const outcomes = new Map<string, BidOutcomes>();

    for (const { quote, result } of this.#trades.values()) {
      counts[result?.status ?? (quote?.dryRun ? "dryRuns" : "open")]++;
      if (result && result.status !== "won") causes.add(result.cause);
      if (result?.mined && result.realized === undefined && result.status !== "lost") counts.unvalued++;
      if (result?.status === "won") sums.quoted += quote?.quoted ?? 0n;
      sums.realized += result?.realized ?? 0n;
      sums.gas += result?.gas ?? 0n;
      for (const { chainId, token, amount } of result?.amounts ?? []) {
        entryOf(amounts, `${chainId} ${token.toLowerCase()}`, () => ({ chainId, token, amount: 0n })).amount += amount;
      }
      const bid = quote?.bid;
      if (!bid || bid.inverted) continue;
      const metacall = this.#metacalls.get(result?.hash ?? "") ?? this.#metacalls.get(bid.userOpHash ?? "");
      entryOf(outcomes, bid.token, () => new BidOutcomes(bid.token, percents)).add(bid, result, metacall);
    }
    const bids = Array.from(outcomes.values(), (each) => each.result());
    return { files: this.files, ...counts, ...sums, causes: causes.result(), amounts: [...amounts.values()], bids };
  }

  #take(trade: BookedTrade): void {
    const { quote, result } = trade;
    const { venue, id } = (quote ?? result)!;
    // An order can be tried again after a skip that cost something. A dry run beside a live bot sees the same auctions.
    const key = `${venue} ${id} ${quote?.bid?.solver} ${result?.status === "skipped" ? result.time : ""}`;
    if (!quote?.dryRun || !this.#trades.has(key)) this.#trades.set(key, trade);
    for (const each of [result?.hash, quote?.bid?.userOpHash]) if (each) this.#metacalls.set(each, undefined);
  }
}

function isWithin({ quote, result }: BookedTrade, scope: TradesScope): boolean {
  const { bid, accounts = [] } = quote ?? {};
  const parties = [...accounts, bid?.solver, bid?.signer, bid?.module].map((party) => party?.toLowerCase());
  const { time } = (result ?? quote)!;
  if (!parties.includes(scope.target.address.toLowerCase()) || time < scope.chainStart) return false;
  if (bid && bid.chainId !== scope.chainId) return false;
  const block = result?.mined?.chainId === scope.chainId ? result.mined.block : bid?.block;
  return block === undefined
    ? time >= scope.fromTime && time <= scope.toTime
    : block >= scope.from && block <= scope.to;
}
