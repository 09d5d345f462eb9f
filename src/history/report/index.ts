import path from "node:path";
import { waitForBlock } from "../../chain/reads";
import type { CoreContext } from "../../core/context";
import { readUnit, short, type Unit } from "../../explain";
import { hasFlag } from "../../protocol/flags";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { MetacallIndex } from "../metacalls/metacall-index";
import { BookedAuctions } from "./booked-auctions";
import { notesOn } from "./notes";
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
  /** The paths of auctioneers' books. */
  books: string[];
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
  const books = await BookedAuctions.read(request.books, { target, chainId: chain.id, chainStart, ...span });

  const index = new MetacallIndex(context, indexFolder(request, addresses.atlas), request.report);
  const tally = await index.feed(span, head.timestamp, () => new Tally(target, request.maxListed, books.statuses));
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
  const hasBooks = request.books.length > 0;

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
    notes: notesOn(tally, hidden, hasBooks),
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
