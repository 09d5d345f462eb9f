import { once } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { AtlasError } from "../base/errors";
import { poll } from "../base/retry";
import { SOLVER_PATH } from "../protocol/gateway-wire";
import { authorityOf } from "../service/status-server";
import { checkPath, type HttpRefusal, ipOf, OTHER_ORIGIN, serveHttp } from "./http";
import type { HttpDispatch } from "./http-methods";
import { isAllowedOrigin, isOwnOrigin } from "./origins";
import type { GatewaySettings } from "./settings";
import type { SolverConnections } from "./solver-connections";

/** Sockets beyond those of the solvers, so that HTTP is served when they have taken every place. */
const HTTP_CONNECTIONS = 128;
/** An app's request stays open for as long as its auction does, and more are being checked meanwhile. */
const HTTP_CONNECTIONS_PER_AUCTION = 4;
const REQUEST_MS = 30_000;
const REQUESTS_PER_SOCKET = 1_000;
/** The time for the last answers to leave, when the server closes. */
const FLUSH_MS = 500;

/** A server that is listening. */
export interface Listening {
  url: string;
  httpUrl: string;
  close(): Promise<void>;
}

/** Serves the solvers' WebSocket and the HTTP methods on one port. */
export async function listen(
  settings: GatewaySettings,
  solvers: SolverConnections,
  dispatch: HttpDispatch,
): Promise<Listening> {
  const { host, port, limits, exposure } = settings;
  // One message a turn of the event loop, so that a flood on one socket leaves time for the rest.
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: settings.readBytes,
    allowSynchronousEvents: false,
  });
  let unanswered = 0;
  const server = createServer({ requestTimeout: REQUEST_MS }, (request, response) => {
    unanswered++;
    response.once("close", () => unanswered--);
    serveHttp(request, response, dispatch, settings);
  });
  server.maxConnections =
    limits.connections + Math.max(HTTP_CONNECTIONS, HTTP_CONNECTIONS_PER_AUCTION * limits.openAuctions);
  server.maxRequestsPerSocket = REQUESTS_PER_SOCKET;

  function checkUpgrade(request: IncomingMessage, ip: string): HttpRefusal | undefined {
    if (!isAllowedOrigin(request, settings) && !(exposure && isOwnOrigin(request))) return OTHER_ORIGIN;
    const wrongPath = checkPath(request, [SOLVER_PATH]);
    if (wrongPath) return wrongPath;
    if (solvers.full) return [503, `The gateway has its ${limits.connections} connections.`];
    const max = exposure?.connectionsPerAddress ?? Infinity;
    return solvers.countFrom(ip) >= max ? [429, `This address has its ${max} connections.`] : undefined;
  }
  server.on("upgrade", (request, socket: Duplex, head) => {
    const ip = ipOf(request, settings);
    const refusal = checkUpgrade(request, ip);
    if (refusal) refuseUpgrade(socket, refusal);
    else sockets.handleUpgrade(request, socket, head, (client) => solvers.admit(client, ip));
  });

  await once(server.listen(port, host), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const state = code === "EADDRINUSE" ? "is in use" : `cannot be used (${code})`;
    throw new AtlasError(
      "PORT_UNAVAILABLE",
      `The gateway's port ${port} ${state}.`,
      "Give another, or 0 for any free one.",
    );
  });
  const pinging = exposure && setInterval(() => solvers.ping(), exposure.pingMs).unref();
  const place = authorityOf(server);
  return {
    url: `ws://${place}${SOLVER_PATH}`,
    httpUrl: `http://${place}`,
    async close() {
      clearInterval(pinging);
      const closed = new Promise((resolve) => server.close(resolve));
      await poll(() => Promise.resolve(unanswered === 0 || undefined), { timeoutMs: FLUSH_MS });
      solvers.dropAll();
      server.closeAllConnections();
      await closed;
    },
  };
}

function refuseUpgrade(socket: Duplex, [status, why]: HttpRefusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: ${why.length}`;
  socket.on("error", () => socket.destroy()).end(`${head}\r\n\r\n${why}`, () => socket.destroy());
}
