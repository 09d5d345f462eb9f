// A metacall as the index stores it. It is plain JSON: addresses are checksummed, and amounts are decimal strings.

/** One solver operation of a metacall. */
export interface IndexedBid {
  solver: string;
  /** The account that signed it. */
  from: string;
  token: string;
  /** What a winner was measured to pay, and what any other offered. */
  amount: string;
  /** `unreached`: it is in the calldata, and had no turn. `dropped` comes only from an auctioneer's books. */
  status: "won" | "failed" | "unreached" | "dropped";
  /** Why it failed or was dropped. */
  cause?: string;
}

/**
 * How an auction ended. Logs show the first four, and an auctioneer's books the rest.
 * - `failed`: a hook or the user's call failed, and Atlas undid both.
 * - `unclear`: it had no winner and logged nothing, and the node cannot tell whether it failed.
 * - `rejected`: validation refused it, with no revert.
 * - `unsent`: no metacall was mined.
 */
export const AUCTION_STATUSES = ["won", "unsolved", "failed", "unclear", "reverted", "rejected", "unsent"] as const;

/** One of `AUCTION_STATUSES`. */
export type AuctionStatus = (typeof AUCTION_STATUSES)[number];

/** One metacall. */
export interface IndexedMetacall {
  block: number;
  /** The block's time, in seconds since the epoch. */
  time: number;
  hash: string;
  /** Missing if another contract sent it, and neither its calldata nor a solver's turn names the module. */
  module?: string;
  /** Missing if its calldata could not be read. */
  callConfig?: number;
  userOpHash?: string;
  user: string;
  auctioneer?: string;
  bundler: string;
  /** Who got the refund, if not the bundler. */
  beneficiary?: string;
  /** Set if another contract sent it. */
  indirect?: true;
  status: AuctionStatus;
  bids: IndexedBid[];
  /** The transaction's, in even shares if it has several metacalls. `fee` includes any L1 fee. */
  gasUsed: number;
  fee: string;
  /** What Atlas paid back, and what it kept. */
  refund: string;
  surcharge: string;
  /** The native token that the bundler sent with it, if Atlas did not return that. */
  value?: string;
}

/** Blocks, both ends included. */
export interface BlockSpan {
  from: number;
  to: number;
}
