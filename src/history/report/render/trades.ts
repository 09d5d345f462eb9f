// The figures from a bot's own books.
import { formatCount, formatUnits } from "../../../base/amounts";
import { brief, exact, short, type Unit } from "../../../explain";
import type { HistoryReport, Margins, TradesSummary } from "../types";
import { causesOf, type Section, section } from "./sections";

/** Labels and values. */
export function tradeHeadlines(report: HistoryReport, trades: TradesSummary): [string, string][] {
  const statuses = (["won", "lost", "failed", "skipped", "open"] as const).filter((status) => trades[status] > 0);
  const amounts = trades.amounts.filter(({ amount }) => amount !== 0n);
  const held = amounts.map(({ chainId, token, amount }) =>
    chainId === report.chainId
      ? exact(amount, unitOf(trades, token))
      : `${exact(amount, { symbol: short(token) })} on chain ${chainId}`,
  );
  const margins = (key: "lostBy" | "overpaid"): string =>
    trades.bids.flatMap((each) => describeMargins(each[key], unitOf(trades, each.token)) ?? []).join("; ");
  const rows: [string, string | false][] = [
    ["Ended", statuses.map((status) => `${formatCount(trades[status])} ${status}`).join(", ")],
    ["Dry runs", trades.dryRuns > 0 && formatCount(trades.dryRuns)],
    ["Not won", causesOf(trades.causes)],
    ["Quoted", `${formatUnits(trades.quoted)} for the wins, in the unit of the bot's prices`],
    [
      "Realized",
      `${formatUnits(trades.realized)}${trades.unvalued > 0 ? `, and ${trades.unvalued} with no value` : ""}`,
    ],
    ["Of which gas", exact(-trades.gas, { symbol: report.symbol, decimals: 18 })],
    ["Holdings", held.join(", ")],
    ["Lost by", margins("lostBy")],
    ["Overpaid by", margins("overpaid")],
  ];
  return rows.filter((row): row is [string, string] => Boolean(row[1]));
}

/** For each bid token, what other shares of the surplus would have won. */
export function whatIfSections(trades: TradesSummary): Section[] {
  return trades.bids
    .filter(({ compared }) => compared > 0)
    .map(({ token, compared, whatIf }) => {
      const unit = unitOf(trades, token);
      return section(`With another BID_PERCENT, in ${formatCount(compared)} auctions for ${unit.symbol}`, whatIf, {
        BID_PERCENT: ({ percent }) => String(percent),
        Wins: ({ wins }) => formatCount(wins),
        "Quoted profit": ({ profit }) => brief(profit, unit),
      });
    });
}

function describeMargins({ count, total, spread }: Margins, unit: Unit): string | undefined {
  return spread && `${brief(spread.median, unit)} at the median, and ${exact(total, unit)} over ${formatCount(count)}`;
}

function unitOf({ units }: TradesSummary, token: string): Unit {
  return Object.hasOwn(units, token) ? units[token] : { symbol: short(token) };
}
