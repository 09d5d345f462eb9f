// The words and figures that the terminal and the page share.
import { formatCount } from "../../../base/amounts";
import { printable } from "../../../base/text";
import { brief, exact, short, type Unit } from "../../../explain";
import { AUCTION_STATUSES } from "../../metacalls/types";
import { totalOf } from "../counts";
import type { Counts, HistoryReport } from "../types";

/** `--json` has the rest. */
const MAX_ROWS = 20;

/** A table. Its first column names the row, and the others hold figures, but for a last one of `text`. */
export interface Section {
  title: string;
  columns: string[];
  rows: string[][];
  text?: boolean;
  /** How many rows are left out. */
  more: number;
}

/** The report's heading. */
export function titleOf({ target: { id, kind, address } }: HistoryReport): string {
  return id ? `${id}, the ${kind} at ${address}` : `The ${kind} ${address}`;
}

/** The chain, the blocks and the time that a report covers. */
export function coverageOf({ chainId, range: { fromBlock, toBlock, from, to } }: HistoryReport): string {
  if (fromBlock > toBlock) return `Chain ${chainId} has no block in that range.`;
  const blocks = `blocks ${formatCount(fromBlock)} to ${formatCount(toBlock)}`;
  return `Chain ${chainId}, ${blocks}, ${minuteOf(from)} to ${minuteOf(to)} UTC`;
}

/** An ISO time as `2026-03-01 12:00`. */
export function minuteOf(iso: string): string {
  return iso.slice(0, 16).replace("T", " ");
}

/** The start of a bucket, as exact as its length needs. */
export function bucketLabel(start: string, bucketSeconds: number): string {
  return bucketSeconds >= 86_400 ? start.slice(0, 10) : minuteOf(start);
}

/** A share as `37.5%`. */
export function percentOf(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** The unit of each token of a report. */
export function unitsOf({ tokens }: HistoryReport): (token: string) => Unit {
  const units = new Map(tokens.map((each) => [each.token, each]));
  return (token) => units.get(token) ?? { symbol: short(token) };
}

/** The headline figures, as labels and values. Sums are exact. */
export function headlinesOf(report: HistoryReport): [string, string][] {
  const { auctions, fillRate, tokens, gas, bundler, books } = report;
  const native = (amount: bigint): string => exact(amount, { symbol: report.symbol, decimals: 18 });
  const statuses = AUCTION_STATUSES.filter((status) => auctions[status] > 0);
  const sums = (inverted: boolean): string =>
    tokens
      .filter((each) => each.inverted === inverted && each.wins > 0)
      .slice(0, MAX_ROWS)
      .map((each) => exact(each.total, each))
      .join(", ");
  const byStatus = statuses.map((status) => `${formatCount(auctions[status])} ${status}`).join(", ");
  const rows: [string, string | false | undefined][] = [
    ["Auctions", formatCount(auctions.total) + (byStatus && `: ${byStatus}`)],
    ["Fill rate", fillRate === null ? "unknown" : percentOf(fillRate)],
    ["Bids paid", sums(false)],
    ["Taken by winners", sums(true)],
    ["Gas used", formatCount(gas.used)],
    ["Gas charges", `${native(gas.charges)}, of which Atlas kept ${native(gas.surcharge)}`],
    ["Bundlers' fees", native(bundler.fees)],
    ["Bundlers' refunds", native(bundler.refunds)],
    ["Bundlers' result", native(bundler.net)],
    ["Refunds to others", bundler.refundsToOthers > 0n && native(bundler.refundsToOthers)],
    ["Value sent", bundler.value > 0n && native(bundler.value)],
    ["Reverted", books && causesOf(books.reverted)],
    ["Not sent", books && causesOf(books.unsent)],
    ["Dropped bids", books && causesOf(books.droppedBids)],
    ["Refused operations", books && causesOf(books.refusedOperations)],
    ["Bundled by callers", books && books.returned > 0 && formatCount(books.returned)],
    ["Dry runs", books && books.dryRuns > 0 && formatCount(books.dryRuns)],
  ];
  return rows.filter((row): row is [string, string] => Boolean(row[1]));
}

/** The tables under the headlines. */
export function sectionsOf(report: HistoryReport): Record<"tokens" | "solvers" | "failures" | "bundlers", Section> {
  const unitOf = unitsOf(report);
  const native = (amount: bigint): string => brief(amount, { symbol: report.symbol, decimals: 18 });
  const named = (address: string): string => (address === report.target.address ? `${address} *` : address);
  const own = ({ solver, signers }: { solver: string; signers: string[] }): boolean =>
    solver === report.target.address || signers.includes(report.target.address);
  // The target's own row is never among those left out.
  const solvers = report.solvers.toSorted((a, b) => Number(own(b)) - Number(own(a)));
  const troubled = solvers.filter(({ failures, dropped }) => totalOf(failures) + totalOf(dropped) > 0);
  return {
    tokens: section("Bids by token", report.tokens, {
      Token: ({ symbol, inverted }) => (inverted ? `${symbol}, inverted` : symbol),
      Bids: ({ bids }) => formatCount(bids),
      Won: ({ wins }) => formatCount(wins),
      Least: (each) => (each.spread ? brief(each.spread.min, each) : ""),
      "25%": (each) => (each.spread ? brief(each.spread.p25, each) : ""),
      Median: (each) => (each.spread ? brief(each.spread.median, each) : ""),
      "75%": (each) => (each.spread ? brief(each.spread.p75, each) : ""),
      Greatest: (each) => (each.spread ? brief(each.spread.max, each) : ""),
      "Median lead": (each) => (each.medianLead === undefined ? "" : brief(each.medianLead, each)),
    }),
    solvers: section("Solvers", solvers, {
      Solver: (each) => (own(each) ? `${each.solver} *` : each.solver),
      Bids: ({ bids }) => formatCount(bids),
      Won: ({ wins }) => formatCount(wins),
      Share: ({ share }) => percentOf(share),
      Failed: ({ failures }) => formatCount(totalOf(failures)),
      Unreached: ({ unreached }) => formatCount(unreached),
      "Winning bids": ({ totals }) => totals.map(({ token, total }) => brief(total, unitOf(token))).join(", "),
    }),
    failures: {
      ...section("Failures by cause", troubled, {
        Solver: ({ solver }) => solver,
        Causes: ({ failures, dropped }) =>
          [causesOf(failures), totalOf(dropped) > 0 && `dropped: ${causesOf(dropped)}`].filter(Boolean).join("; "),
      }),
      text: true,
    },
    bundlers: section("Bundlers", report.bundlers, {
      Bundler: ({ address }) => named(address),
      Sent: ({ transactions }) => formatCount(transactions),
      Fees: ({ fees }) => native(fees),
      Refunds: ({ refunds }) => native(refunds),
      Result: ({ net }) => native(net),
    }),
  };
}

/** A table of some items, with a function for each column. */
export function section<Item>(title: string, items: Item[], columns: Record<string, (item: Item) => string>): Section {
  const rows = items.slice(0, MAX_ROWS).map((item) => Object.values(columns).map((cell) => cell(item)));
  return { title, columns: Object.keys(columns), rows, more: items.length - rows.length };
}

/** Counts as `3 BidNotPaid, 1 DeadlinePassed`. */
export function causesOf(counts: Counts): string {
  return Object.entries(counts)
    .slice(0, MAX_ROWS)
    .map(([cause, count]) => `${formatCount(count)} ${printable(cause, 80)}`)
    .join(", ");
}
