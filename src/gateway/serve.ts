import { once } from "node:events";
import { Auctioneer, closedError } from "../auctioneer";
import { AtlasError } from "../base/errors";
import { check, integer } from "../base/input";
import { httpDispatch, type HttpMethods } from "./http-methods";
import { listen } from "./server";
import { type GatewaySettings, MAX_WAIT_MS } from "./settings";
import { SolverConnections } from "./solver-connections";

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

/** An auctioneer and the solvers that it announces to, before they listen. */
export interface Auctions {
  auctioneer: Auctioneer;
  solvers: SolverConnections;
}

/** Makes an auctioneer whose auctions go to its solvers' connections. */
export function createAuctions(settings: GatewaySettings): Auctions {
  const solvers: SolverConnections = new SolverConnections(settings, (id) => auctioneer.running(id)?.auction);
  const log = settings.logsAuctions ? settings.log : (): void => {};
  const auctioneer: Auctioneer = new Auctioneer({ ...settings, log, announce: (text) => solvers.announce(text) });
  solvers.setMaxListeners(0);
  return { auctioneer, solvers };
}

/** Serves the solvers' WebSocket, their result query and `methods` on one port. */
export async function serveAuctions(
  settings: GatewaySettings,
  { auctioneer, solvers }: Auctions,
  methods: HttpMethods,
): Promise<GatewayServer> {
  const listening = await listen(settings, solvers, httpDispatch(auctioneer, methods));
  let closing: Promise<void> | undefined;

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

  return {
    url: listening.url,
    httpUrl: listening.httpUrl,
    subscribers,
    dropConnections: () => solvers.dropAll(),
    close: () => (closing ??= auctioneer.close().then(() => listening.close())),
  };
}
