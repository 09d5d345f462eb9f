import { max } from "../../base/bigint";
import type { BookedQuote, BookedResult } from "../books/solver";
import type { IndexedMetacall } from "../metacalls/types";
import { quartilesOf } from "./counts";
import type { BidAnalysis, Margins } from "./types";

/** Compares a bot's bids in one token with the best of its rivals'. */
export class BidOutcomes {
  readonly #lostBy: bigint[] = [];
  readonly #overpaid: bigint[] = [];
  readonly #whatIf: BidAnalysis["whatIf"];
  #compared = 0;

  constructor(
    private readonly token: string,
    percents: readonly number[],
  ) {
    this.#whatIf = percents.map((percent) => ({ percent, wins: 0, profit: 0n }));
  }

  add(bid: NonNullable<BookedQuote["bid"]>, result?: BookedResult, metacall?: IndexedMetacall): void {
    const rival = bestRival(bid.solver, result, metacall);
    // No price would have saved a bid that failed.
    if (rival === undefined || result?.status === "failed") return;
    const won = result?.status === "won";
    if (won) this.#overpaid.push(bid.amount - rival);
    else if (rival >= bid.amount) this.#lostBy.push(rival - bid.amount);
    // A bid that was higher and still lost was late, or had no slot. A dry run's would have won.
    else if (result) return;

    if (bid.surplus === undefined) return;
    this.#compared++;
    for (const row of this.#whatIf) {
      const amount = (bid.surplus * BigInt(row.percent)) / 100n;
      if (amount <= rival && !(won && amount >= bid.amount)) continue;
      row.wins++;
      row.profit += bid.surplus - amount;
    }
  }

  result(): BidAnalysis {
    const [lostBy, overpaid] = [this.#lostBy, this.#overpaid].map(marginsOf);
    return { token: this.token, lostBy, overpaid, compared: this.#compared, whatIf: this.#whatIf };
  }
}

/** The highest bid of another solver that did not fail. Undefined if the auction is not known to have landed. */
function bestRival(solver: string, result?: BookedResult, metacall?: IndexedMetacall): bigint | undefined {
  if (!metacall) return result?.winner?.solver === solver ? undefined : result?.winner?.amount;
  const rivals = metacall.bids.filter((each) => each.solver !== solver && each.status !== "failed");
  return max(0n, ...rivals.map(({ amount }) => BigInt(amount)));
}

function marginsOf(amounts: bigint[]): Margins {
  return { count: amounts.length, total: amounts.reduce((sum, each) => sum + each, 0n), spread: quartilesOf(amounts) };
}
