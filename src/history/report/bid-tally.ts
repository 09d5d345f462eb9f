import type { IndexedBid } from "../metacalls/types";
import { ascending, Counter, entryOf, quartilesOf } from "./counts";
import type { SolverSummary, TokenSummary } from "./types";

const MAX_SIGNERS = 20;

interface TokenCount {
  token: string;
  inverted: boolean;
  bids: number;
  won: bigint[];
  leads: bigint[];
}

interface SolverCount {
  signers: Set<string>;
  bids: number;
  wins: number;
  unreached: number;
  failures: Counter;
  dropped: Counter;
  totals: Map<TokenCount, bigint>;
}

/** Adds up bids, by token and by solver. */
export class BidTally {
  readonly #tokens = { ordinary: new Map<string, TokenCount>(), inverted: new Map<string, TokenCount>() };
  readonly #solvers = new Map<string, SolverCount>();

  /** Takes the bids of one auction. */
  add(bids: readonly IndexedBid[], inverted: boolean): void {
    const tokens = inverted ? this.#tokens.inverted : this.#tokens.ordinary;
    for (const bid of bids) {
      const solver = entryOf(this.#solvers, bid.solver, newSolverCount);
      solver.bids++;
      if (solver.signers.size < MAX_SIGNERS) solver.signers.add(bid.from);
      if (bid.status === "dropped") {
        solver.dropped.add(bid.cause);
        continue;
      }
      const token = entryOf(tokens, bid.token, () => ({ token: bid.token, inverted, bids: 0, won: [], leads: [] }));
      token.bids++;
      if (bid.status === "unreached") solver.unreached++;
      if (bid.status === "failed") solver.failures.add(bid.cause);
      if (bid.status !== "won") continue;

      const amount = BigInt(bid.amount);
      solver.wins++;
      solver.totals.set(token, (solver.totals.get(token) ?? 0n) + amount);
      token.won.push(amount);
      const leads = bids
        .filter((other) => other.status === "unreached" && other.token === bid.token)
        .map((other) => (amount - BigInt(other.amount)) * (inverted ? -1n : 1n));
      if (leads.length > 0) token.leads.push(leads.sort(ascending)[0]);
    }
  }

  /** The most used first. */
  tokens(): Omit<TokenSummary, "symbol" | "decimals">[] {
    return [...this.#tokens.ordinary.values(), ...this.#tokens.inverted.values()]
      .map(({ won, leads, ...token }) => ({
        ...token,
        wins: won.length,
        total: won.reduce((sum, amount) => sum + amount, 0n),
        spread: quartilesOf(won),
        medianLead: quartilesOf(leads)?.median,
      }))
      .sort((a, b) => b.wins - a.wins || b.bids - a.bids);
  }

  /** The one with the most wins first. */
  solvers(): SolverSummary[] {
    const allWins = [...this.#solvers.values()].reduce((sum, { wins }) => sum + wins, 0);
    return Array.from(this.#solvers, ([solver, count]) => ({
      solver,
      signers: [...count.signers],
      bids: count.bids,
      wins: count.wins,
      share: count.wins / Math.max(allWins, 1),
      unreached: count.unreached,
      failures: count.failures.result(),
      dropped: count.dropped.result(),
      totals: Array.from(count.totals, ([{ token, inverted }, total]) => ({ token, inverted, total })),
    })).sort((a, b) => b.wins - a.wins || b.bids - a.bids);
  }
}

function newSolverCount(): SolverCount {
  const counts = { bids: 0, wins: 0, unreached: 0 };
  return { signers: new Set(), ...counts, failures: new Counter(), dropped: new Counter(), totals: new Map() };
}
