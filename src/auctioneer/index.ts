// The auction, bid selection and bundling. A transport announces auctions, and hands bids to `Auction.receive`.
export type { Auction } from "./auction";
export { Auctioneer, closedError, type RunningAuction } from "./auctioneer";
export { type AuctionOutcome, resultFor } from "./outcome-store";
export { draftBundle, priceOfAuction } from "./select-bids";
export { reasonOfError, simulationReason } from "./reasons";
export { AUCTION_LIMITS, auctionLength, type AuctionLimits, MAX_AUCTION_MS } from "./settings";
export type { AuctionParams, AuctionPolicy, BiddingOptions, BidResult, MinedMetacall } from "./types";
