export { AtlasError, type AtlasErrorCode, isAtlasError } from "../../base/errors";
export { createAuctioneer } from "./create";
export type {
  Auctioneer,
  AuctioneerHealth,
  AuctioneerOptions,
  AuctioneerPolicy,
  AuctioneerSigner,
  BundlingOptions,
} from "./types";
