import { once } from "node:events";
import { Auctioneer, closedError } from "../auctioneer";
import { AtlasError } from "../base/errors";
import { check, integer } from "../base/input";
import { developmentAuctions, type OpenAuction } from "./dev/auctions";
import type { GatewayChain } from "./dev/roles";
import { httpMethods } from "./http-methods";
import { listen } from "./server";
import { type GatewayOptions, MAX_WAIT_MS, readSettings } from "./settings";
import { SolverConnections } from "./solver-connections";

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
export type { GatewayChain, GatewayOptions };

/** What a test can see and do of a gateway's server. */
export interface GatewayServer {
  /** The WebSocket URL to give a bot. */
  readonly url: string;
  /** The URL for result queries and the `gateway_` methods. */
  readonly httpUrl: string;
  /** Resolves once `count` connections have subscribed. An auction is announced only to those that have. */
  subscribers(count?: number): Promise<void>;
  /** Cuts every WebSocket, as a network fault would. Auctions and their bids are not affected. */
  dropConnections(): void;
  /** Cancels open auctions, hangs up on every client, and frees the port. */
  close(): Promise<void>;
}

/** Starts a gateway on loopback. It listens before `chain` resolves, so that a port in use is found early. */
export async function startGateway(
  chain: Promise<GatewayChain>,
  options: GatewayOptions,
): Promise<{ server: GatewayServer; openAuction: OpenAuction }> {
  const settings = readSettings(options);
  const solvers: SolverConnections = new SolverConnections(settings, (id) => auctioneer.running(id)?.auction);
  const auctioneer: Auctioneer = new Auctioneer({ ...settings, announce: (text) => solvers.announce(text) });
  const openAuction = developmentAuctions(auctioneer, settings.auctionMs);
  const listening = await listen(settings, solvers, httpMethods(auctioneer, openAuction, chain));
  let closing: Promise<void> | undefined;
  solvers.setMaxListeners(0);

  async function subscribers(count = 1): Promise<void> {
    check(integer(0, settings.limits.connections), count, "The number of subscribers");
    const signal = AbortSignal.timeout(MAX_WAIT_MS);
    while (solvers.subscribers < count) {
      if (closing) throw closedError();
      await once(solvers, "change", { signal }).catch(() => {
        throw new AtlasError(
          "NO_SUBSCRIBERS",
          `${solvers.subscribers} of ${count} solvers subscribed in ${MAX_WAIT_MS / 1000} seconds.`,
          `Have each connect to ${listening.url}, and call solver_subscribe with ["userOperations"].`,
        );
      });
    }
  }

  const server: GatewayServer = {
    url: listening.url,
    httpUrl: listening.httpUrl,
    subscribers,
    dropConnections: () => solvers.dropAll(),
    close: () => (closing ??= auctioneer.close().then(() => listening.close())),
  };
  return { server, openAuction };
}
