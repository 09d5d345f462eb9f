export {
  type AuctioneerEntry,
  auctioneerBooks,
  type BookedAuction,
  bookedAuctionShape,
  type BookedBid,
  type BookedRefusal,
  readAuctioneerBooks,
} from "./books/auctioneer";
export { type BookedResult, readSolverBooks, solverBooks } from "./books/solver";
