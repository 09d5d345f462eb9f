// What `atlas:report --json` prints. Amounts are in a token's smallest unit, and shares from 0 to 1.
import type { Unit } from "../../explain";
import type { AuctionStatus } from "../metacalls/types";

/** Counts by cause or code. */
export type Counts = Record<string, number>;

/** What a report is about. */
export interface ReportTarget {
  kind: "module" | "solver" | "account";
  address: string;
  /** Its name in the project's record. */
  id?: string;
}

/** The least, the quartiles and the greatest of some amounts. */
export type Quartiles = Record<"min" | "p25" | "median" | "p75" | "max", bigint>;

/** The bids in one token, which is the zero address if native. */
export interface TokenSummary extends Unit {
  token: string;
  /** Whether they were made under `invertBidValue`, where a bid is what the solver takes and the lowest wins. */
  inverted: boolean;
  bids: number;
  wins: number;
  /** The sum of the winning bids. */
  total: bigint;
  /** Of the winning bids. */
  spread?: Quartiles;
  /** The median lead of a winner over the best bid that had no turn. */
  medianLead?: bigint;
}

/** One solver contract's bids. */
export interface SolverSummary {
  solver: string;
  /** The accounts that signed them, up to 20. */
  signers: string[];
  bids: number;
  wins: number;
  /** Of all wins in the report. */
  share: number;
  unreached: number;
  failures: Counts;
  /** From the books. */
  dropped: Counts;
  /** Its winning bids. */
  totals: { token: string; inverted: boolean; total: bigint }[];
}

/** What sending metacalls cost and brought in, in wei. */
export interface BundlerResult {
  transactions: number;
  /** What the chain charged, any L1 fee included. */
  fees: bigint;
  /** What Atlas paid to the bundler itself. */
  refunds: bigint;
  /** `refunds` less `fees`. */
  net: bigint;
  /** What Atlas paid to a `gasRefundBeneficiary` instead. */
  refundsToOthers: bigint;
  /** Sent along for users' calls, and not part of `net`. */
  value: bigint;
}

/** The auctions of a stretch of time. */
export interface TimeBucket {
  /** In ISO 8601. */
  start: string;
  auctions: number;
  won: number;
}

/** One metacall, as the page and the CSV list it. */
export interface ListedMetacall {
  /** In seconds since the epoch. */
  time: number;
  block: number;
  hash: string;
  module?: string;
  user: string;
  bundler: string;
  status: AuctionStatus;
  bids: number;
  winners: string[];
  /** The winning bids' token, and their sum. */
  token?: string;
  amount?: bigint;
  gasUsed: number;
  fee: bigint;
  refund: bigint;
  surcharge: bigint;
}

/** What the auctioneer's books add. */
export interface BooksSummary {
  files: string[];
  /** Metacalls that reverted, and auctions that were never sent, by cause. Both are among `auctions` too. */
  reverted: Counts;
  unsent: Counts;
  droppedBids: Counts;
  refusedOperations: Counts;
  /** Auctions whose caller did the bundling. The metacall counts where the logs have it. */
  returned: number;
  dryRuns: number;
}

/** How far some bids were from the best rival's. */
export interface Margins {
  count: number;
  total: bigint;
  spread?: Quartiles;
}

/** A bot's bids in one token, against its rivals'. */
export interface BidAnalysis {
  token: string;
  lostBy: Margins;
  overpaid: Margins;
  /** The auctions that `whatIf` covers: those that landed, and that the bid's size decided. */
  compared: number;
  /** What bidding this `percent` of the surplus after gas would have won, and left by the bot's own quotes. */
  whatIf: { percent: number; wins: number; profit: bigint }[];
}

/** What a bot's books say of its bids and fills. */
export interface TradesSummary extends Record<"won" | "lost" | "failed" | "skipped" | "open" | "dryRuns", number> {
  files: string[];
  /** Of all that was not won. */
  causes: Counts;
  /** In the unit of the bot's prices: the quotes of its wins, and its results with the losses. */
  quoted: bigint;
  realized: bigint;
  /** Results that are not in `realized`, for lack of a price or of the node's old state. */
  unvalued: number;
  gas: bigint;
  /** What its holdings gained or lost. */
  amounts: { chainId: number; token: string; amount: bigint }[];
  bids: BidAnalysis[];
  /** By token, for those on the report's chain. */
  units: Record<string, Unit>;
}

/** What the metacalls add up to. */
export interface Totals {
  auctions: Record<AuctionStatus | "total", number>;
  /** Won, out of all. Null if there are none, or if unsolved metacalls revert and no books tell of them. */
  fillRate: number | null;
  overTime: { bucketSeconds: number; buckets: TimeBucket[] };
  tokens: TokenSummary[];
  solvers: SolverSummary[];
  /** `charges` is what Atlas collected for gas: the `refunds` that it paid, and the `surcharge` that it kept. */
  gas: { used: number; charges: bigint; refunds: bigint; surcharge: bigint };
  /** All bundlers together, and each. */
  bundler: BundlerResult;
  bundlers: (BundlerResult & { address: string })[];
}

/** What a module, a solver or an account did over some blocks. */
export interface HistoryReport extends Totals {
  target: ReportTarget;
  chainId: number;
  atlas: string;
  /** The unit of the native token. */
  symbol: string;
  range: { fromBlock: number; toBlock: number; from: string; to: string };
  books?: BooksSummary;
  trades?: TradesSummary;
  /** What the report cannot see. */
  notes: string[];
}
