import { developmentAuctions, type OpenAuction } from "./dev/auctions";
import { developmentMethods } from "./dev/methods";
import type { GatewayChain } from "./dev/roles";
import { createAuctions, type GatewayServer, serveAuctions } from "./serve";
import { type GatewayOptions, readSettings } from "./settings";

export {
  type AuctionParams,
  type AuctionPolicy,
  type BiddingOptions,
  type BidResult,
  MAX_AUCTION_MS,
  type MinedMetacall,
} from "../auctioneer";
export { isFork } from "./dev/fork";
export { findSignatory, type GatewayAccount } from "./dev/roles";
export type { GatewayChain, GatewayOptions, GatewayServer };

/** Starts a gateway on loopback. It listens before `chain` resolves, so that a port in use is found early. */
export async function startGateway(
  chain: Promise<GatewayChain>,
  options: GatewayOptions,
): Promise<{ server: GatewayServer; openAuction: OpenAuction }> {
  const settings = readSettings(options);
  const auctions = createAuctions(settings);
  const openAuction = developmentAuctions(auctions.auctioneer, settings.auctionMs);
  const methods = developmentMethods(auctions.auctioneer, openAuction, chain);
  return { server: await serveAuctions(settings, auctions, methods), openAuction };
}
