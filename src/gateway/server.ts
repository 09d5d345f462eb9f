import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { WebSocketServer } from "ws";
import { AtlasError } from "../base/errors";
import { answer, CODES, type Dispatch, failure, JsonRpcError } from "./json-rpc";
import type { GatewaySettings } from "./settings";
import type { SolverConnections } from "./solver-connections";
import { SOLVER_PATH } from "../protocol/gateway-wire";

const HOST = "127.0.0.1";
const LOOPBACK_ORIGIN = /^(https?|wss?):\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?\/?$/i;
/** Sockets beyond those of the solvers, so that HTTP is served when they have taken every place. */
const HTTP_CONNECTIONS = 128;
const REQUEST_MS = 30_000;
const REQUESTS_PER_SOCKET = 1_000;

type HttpRefusal = [status: number, why: string];

/** A server that is listening. */
export interface Listening {
  url: string;
  httpUrl: string;
  close(): Promise<void>;
}

/** Serves the solvers' WebSocket and the HTTP methods on one loopback port. */
export async function listen(
  settings: GatewaySettings,
  solvers: SolverConnections,
  dispatch: Dispatch,
): Promise<Listening> {
  const { port, limits } = settings;
  // One message a turn of the event loop, so that a flood on one socket leaves time for the rest.
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.messageBytes,
    allowSynchronousEvents: false,
  });
  const server = createServer({ requestTimeout: REQUEST_MS }, (request, response) =>
    serveHttp(request, response, dispatch, settings),
  );
  server.maxConnections = limits.connections + HTTP_CONNECTIONS;
  server.maxRequestsPerSocket = REQUESTS_PER_SOCKET;
  server.on("upgrade", (request, socket: Duplex, head) => {
    const refusal =
      screen(request, [SOLVER_PATH]) ??
      (solvers.full
        ? ([503, `The gateway has its ${limits.connections} connections.`] satisfies HttpRefusal)
        : undefined);
    if (refusal) refuseUpgrade(socket, refusal);
    else sockets.handleUpgrade(request, socket, head, (client) => solvers.admit(client));
  });

  await once(server.listen(port, HOST), "listening").catch(({ code }: NodeJS.ErrnoException) => {
    const state = code === "EADDRINUSE" ? "is in use" : `cannot be used (${code})`;
    throw new AtlasError(
      "PORT_UNAVAILABLE",
      `The gateway's port ${port} ${state}.`,
      "Give another, or 0 for any free one.",
    );
  });
  const place = `${HOST}:${(server.address() as AddressInfo).port}`;
  return {
    url: `ws://${place}${SOLVER_PATH}`,
    httpUrl: `http://${place}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      solvers.dropAll();
      server.closeAllConnections();
      await closed;
    },
  };
}

// Any web page may open a socket to loopback or post to it, and its browser names it in Origin.
function screen({ headers: { origin }, url = "" }: IncomingMessage, paths: string[]): HttpRefusal | undefined {
  if (origin !== undefined && !LOOPBACK_ORIGIN.test(origin)) return [403, "Pages of other origins are not served."];
  return paths.includes(url.split("?")[0]) ? undefined : [404, `The path is ${paths.join(" or ")}.`];
}

function refuseUpgrade(socket: Duplex, [status, why]: HttpRefusal): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: ${why.length}`;
  socket.on("error", () => socket.destroy()).end(`${head}\r\n\r\n${why}`, () => socket.destroy());
}

function serveHttp(
  request: IncomingMessage,
  response: ServerResponse,
  dispatch: Dispatch,
  { limits }: GatewaySettings,
): void {
  const reply = (status: number, body?: string): void =>
    void response.writeHead(status, { "Content-Type": "application/json", Allow: "POST" }).end(body);
  const refuse = ([status, why]: HttpRefusal): void => reply(status, failure(new JsonRpcError(CODES.request, why)));

  const refusal = screen(request, ["/", SOLVER_PATH]);
  if (refusal) return refuse(refusal);
  if (request.method !== "POST") return refuse([405, `Post JSON-RPC here, or open a WebSocket at ${SOLVER_PATH}.`]);

  const chunks: Buffer[] = [];
  let size = 0;
  request.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size <= limits.messageBytes) chunks.push(chunk);
    else if (!response.headersSent) refuse([413, `A request has at most ${limits.messageBytes} bytes.`]);
  });
  request.on("end", () => {
    if (size > limits.messageBytes) return;
    // The decoder drops the BOM of a body that came from a file.
    const text = new TextDecoder().decode(Buffer.concat(chunks));
    void answer(text, dispatch, limits.batchCalls).then((body) => reply(body === undefined ? 204 : 200, body));
  });
}
