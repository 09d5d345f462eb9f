import type { Clock } from "../base/clock";
import { integer } from "../base/input";

/** What an auctioneer takes at most. */
export interface AuctionLimits {
  bidsPerAuction: number;
  /** Bids of one connection in one auction, so that a single bot cannot crowd out the rest. */
  bidsPerConnection: number;
  /** Auctions that are opening, open or being settled. */
  openAuctions: number;
  /** Finished auctions whose results can be asked for. */
  keptResults: number;
}

/** What an auctioneer needs of its transport. */
export interface AuctioneerSettings {
  limits: AuctionLimits;
  /** Sends an auction's notification to the solvers, and gives their number. */
  announce(notification: string): number;
  log(line: string): void;
  /** Default: the real time. */
  clock?: Clock;
}

/** The length of a production auction. */
export const AUCTION_MS = 2_000;

/** The longest auction. */
export const MAX_AUCTION_MS = 600_000;

/** The rule for `auctionMs`. */
export const auctionLength = integer(1, MAX_AUCTION_MS);

/** The limits that hold unless others are given. */
export const AUCTION_LIMITS: AuctionLimits = {
  bidsPerAuction: 128,
  bidsPerConnection: 32,
  openAuctions: 32,
  keptResults: 1_000,
};
