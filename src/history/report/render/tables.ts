import { formatCount } from "../../../base/amounts";
import type { HistoryReport } from "../types";
import { bucketLabel, coverageOf, headlinesOf, type Section, sectionsOf, titleOf } from "./sections";
import { tradeHeadlines, whatIfSections } from "./trades";

const BAR_WIDTH = 30;

/** A report as lines for a terminal. */
export function renderTables(report: HistoryReport): string[] {
  const { trades } = report;
  return [
    titleOf(report),
    coverageOf(report),
    "",
    ...aligned(headlinesOf(report), true),
    ...[overTime(report), ...Object.values(sectionsOf(report))].flatMap(linesOf),
    ...(trades ? ["", "From the bot's books", ...aligned(tradeHeadlines(report, trades), true)] : []),
    ...(trades ? whatIfSections(trades).flatMap(linesOf) : []),
    "",
    ...report.notes,
  ];
}

function linesOf({ title, columns, rows, text, more }: Section): string[] {
  if (rows.length === 0) return [];
  const rest = more > 0 ? [`  and ${formatCount(more)} more, which --json lists`] : [];
  return ["", title, ...aligned([columns, ...rows], text), ...rest];
}

function overTime({ overTime: { buckets, bucketSeconds } }: HistoryReport): Section {
  const most = Math.max(...buckets.map(({ auctions }) => auctions));
  const cells = (count: number): number => Math.ceil((BAR_WIDTH * count) / most);
  const rows = buckets
    .filter(({ auctions }) => auctions > 0)
    .map(({ start, auctions, won }) => [
      bucketLabel(start, bucketSeconds),
      formatCount(auctions),
      formatCount(won),
      "█".repeat(cells(won)).padEnd(cells(auctions), "░"),
    ]);
  return { title: "Auctions over time", columns: ["From (UTC)", "Auctions", "Won", ""], rows, text: true, more: 0 };
}

function aligned(rows: string[][], endsInText = false): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column === 0 || (endsInText && column === widths.length - 1)
      ? cell.padEnd(widths[column])
      : cell.padStart(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}
