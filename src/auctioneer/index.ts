// The auction, bid selection and bundling. A transport announces auctions, and hands bids to `Auction.receive`.
export type { Auction } from "./auction";
export { Auctioneer, closedError, type RunningAuction } from "./auctioneer";
export { type BidRules, GOOD_RECORD, type GoodRecord, policyOfRules, returningPolicy } from "./bid-rules";
export { draftBundle, priceOfAuction } from "./draft";
export { fitsMetacall, gasLimitFor, readRollupGas } from "./gas-limit";
export { readModuleHints, shuffleLists } from "./hints";
export { type AuctionOutcome, paidBy, resultFor } from "./outcome-store";
export { policyOf } from "./policy";
export { endingReason, reasonOfError, resultOfTurn, simulationReason } from "./reasons";
export { AUCTION_LIMITS, AUCTION_MS, auctionLength, type AuctionLimits, MAX_AUCTION_MS } from "./settings";
export { simulateWithoutBids } from "./simulate-bundle";
export type {
  AuctionParams,
  AuctionPolicy,
  AuctionSettlement,
  BiddingOptions,
  BidResult,
  Delivery,
  MinedMetacall,
  OutgoingBundle,
} from "./types";
