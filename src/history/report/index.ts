import path from "node:path";
import { waitForBlock } from "../../chain/reads";
import type { CoreContext } from "../../core/context";
import { readUnit, short, type Unit } from "../../explain";
import { hasFlag } from "../../protocol/flags";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { hasFormat } from "../books/read-books";
import { SOLVER_BOOKS } from "../books/solver";
import { MetacallIndex } from "../metacalls/metacall-index";
import type { IndexedMetacall } from "../metacalls/types";
import { BookedAuctions } from "./booked-auctions";
import { BookedTrades } from "./booked-trades";
import { notesOn, RIVALS_NOTE } from "./notes";
import { type RangeRequest, resolveRange } from "./range";
import { emptyBundlerResult, Tally } from "./tally";
import { isoTime } from "./timeline";
import type { BundlerResult, HistoryReport, ListedMetacall, ReportTarget } from "./types";

export { readRangeRequest } from "./range";
export { renderCsv } from "./render/csv";
export { MAX_PAGE_METACALLS, renderReportPage } from "./render/page";
export { renderTables } from "./render/tables";
export type { HistoryReport } from "./types";

/** A failed bid can name any address as its token, so only so many are asked for their symbols. */
const MAX_NAMED_TOKENS = 100;
/** A node's clock and an auctioneer's may differ by this much. */
const CLOCK_SKEW_MS = 2_000;
const BID_PERCENTS = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

/** What to report on. */
export interface ReportRequest {
  target: ReportTarget;
  /** A module's flags at present. */
  callConfig?: number;
  range: RangeRequest;
  /** Where to start if `range` does not say. */
  firstBlock?: number;
  chain: { id: number; kind: "development" | "fork" | "public"; symbol: string };
  cacheFolder: string;
  /** The paths of auctioneers' and solvers' books. */
  books: string[];
  /** A `BID_PERCENT` to try besides the usual ones. */
  bidPercent?: number;
  /** How many of the latest metacalls to list. */
  maxListed: number;
  /** Shows a line of progress. */
  report: (line: string) => void;
}

/** The folder of the index of one Atlas. A fork has blocks that its chain does not, so it has its own. */
export function indexFolder(
  { cacheFolder, chain }: Pick<ReportRequest, "cacheFolder" | "chain">,
  atlas: string,
): string {
  return path.join(cacheFolder, "atlas-history", `${chain.id}${chain.kind === "fork" ? "-fork" : ""}-${atlas}`);
}

/** Adds up a target's auctions, and lists the latest of its metacalls, oldest first. */
export async function buildReport(
  context: CoreContext,
  request: ReportRequest,
): Promise<{ report: HistoryReport; listed: ListedMetacall[] }> {
  const { rpc, addresses } = context;
  const { target, chain } = request;
  const head = await waitForBlock(rpc);
  const span = await resolveRange(rpc, head, request.range, request.firstBlock);
  const [first, last] = await Promise.all([Math.min(span.from, span.to), span.to].map((at) => waitForBlock(rpc, at)));

  // A development chain starts again from block 0, while its books go on.
  const restarts = chain.kind === "development" && request.books.length > 0;
  const chainStart = restarts ? (await waitForBlock(rpc, 0)).timestamp * 1_000 - CLOCK_SKEW_MS : 0;
  const scope = { target, chainId: chain.id, chainStart, ...span };
  const isOfSolver = await Promise.all(request.books.map((file) => hasFormat(SOLVER_BOOKS, file)));
  const [ofSolvers, ofAuctioneers] = [true, false].map((is) => request.books.filter((_, at) => isOfSolver[at] === is));
  const books = await BookedAuctions.read(ofAuctioneers, scope);
  const fromTime = span.from === 0 ? 0 : first.timestamp * 1_000;
  const toTime = span.to === head.number ? Infinity : last.timestamp * 1_000;
  const trades = await BookedTrades.read(ofSolvers, { ...scope, fromTime, toTime });

  const index = new MetacallIndex(context, indexFolder(request, addresses.atlas), request.report);
  const { tally } = await index.feed(span, head.timestamp, () => ({
    tally: new Tally(target, request.maxListed, books.statuses),
    add(metacall: IndexedMetacall): void {
      this.tally.add(metacall);
      trades.see(metacall);
    },
  }));
  if (request.callConfig !== undefined) tally.callConfigs.set(target.address, request.callConfig);
  books.addTo(tally);

  const hidden = [...tally.callConfigs]
    .filter(([module, flags]) => hasFlag(flags, "requireFulfillment") && !books.modules.has(module))
    .map(([module]) => module);
  const unitOf = async (token: string, rank: number): Promise<Unit> => {
    if (token === ZERO_ADDRESS) return { symbol: chain.symbol, decimals: 18 };
    return rank < MAX_NAMED_TOKENS ? readUnit(rpc, token) : { symbol: short(token) };
  };
  const tokens = tally.bids.tokens().map(async (sums, rank) => ({ ...sums, ...(await unitOf(sums.token, rank)) }));
  const bundlers = Array.from(tally.bundlers, ([address, result]) => ({ address, ...result }));
  const { auctions, gas } = tally;
  const hasBooks = ofAuctioneers.length > 0;
  const percents = [...new Set([...BID_PERCENTS, request.bidPercent ?? BID_PERCENTS[0]])].sort((a, b) => a - b);
  const traded = trades.summary(percents);
  const ownTokens = [...(traded?.amounts.filter(({ chainId }) => chainId === chain.id) ?? []), ...(traded?.bids ?? [])];
  const units = ownTokens.map(async ({ token }, rank) => [token, await unitOf(token, rank)] as const);

  const report: HistoryReport = {
    target,
    chainId: chain.id,
    atlas: addresses.atlas,
    symbol: chain.symbol,
    range: { fromBlock: span.from, toBlock: span.to, from: isoTime(first.timestamp), to: isoTime(last.timestamp) },
    auctions,
    fillRate: auctions.total === 0 || hidden.length > 0 ? null : auctions.won / auctions.total,
    overTime: tally.timeline.result(),
    tokens: await Promise.all(tokens),
    solvers: tally.bids.solvers(),
    gas,
    bundler: bundlers.reduce(addResults, emptyBundlerResult()),
    bundlers: bundlers.sort((a, b) => b.transactions - a.transactions),
    books: hasBooks ? books.summary() : undefined,
    trades: traded && { ...traded, units: Object.fromEntries(await Promise.all(units)) },
    notes: [...notesOn(tally, hidden, hasBooks), ...(traded?.bids.length ? [RIVALS_NOTE] : [])],
  };
  return { report, listed: tally.listed() };
}

function addResults(a: BundlerResult, b: BundlerResult): BundlerResult {
  return {
    transactions: a.transactions + b.transactions,
    fees: a.fees + b.fees,
    refunds: a.refunds + b.refunds,
    net: a.net + b.net,
    refundsToOthers: a.refundsToOthers + b.refundsToOthers,
    value: a.value + b.value,
  };
}
