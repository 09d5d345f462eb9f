import { once } from "node:events";
import { AtlasError } from "../base/errors";
import { AuctionHouse, closedError } from "../auctioneer/auctioneer";
import { httpMethods } from "./http-methods";
import { listen } from "./server";
import { assertWhole, type GatewayOptions, PATIENCE_MS, readSettings } from "./settings";
import { Solvers } from "./solvers";
import type { GatewayChain } from "../auctioneer/types";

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
): Promise<{ server: GatewayServer; house: AuctionHouse }> {
  const settings = readSettings(options);
  const solvers: Solvers = new Solvers(settings, (id) => house.running(id)?.auction);
  const house: AuctionHouse = new AuctionHouse(settings, (notice) => solvers.announce(notice));
  const listening = await listen(settings, solvers, httpMethods(house, chain));
  let closing: Promise<void> | undefined;
  solvers.setMaxListeners(0);

  async function subscribers(count = 1): Promise<void> {
    assertWhole(count, "The number of subscribers", 0, settings.limits.connections);
    const signal = AbortSignal.timeout(PATIENCE_MS);
    while (solvers.subscribers < count) {
      if (closing) throw closedError();
      await once(solvers, "change", { signal }).catch(() => {
        throw new AtlasError(
          "NO_SUBSCRIBERS",
          `${solvers.subscribers} of ${count} solvers subscribed in ${PATIENCE_MS / 1000} seconds.`,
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
    close: () => (closing ??= house.close().then(() => listening.close())),
  };
  return { server, house };
}
