import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { type WebSocket, WebSocketServer } from "ws";
import { METHODS, SOLVER_PATH, submissionSchema } from "../../src/protocol/gateway-wire";
import type { SolverOperation } from "../../src/protocol/operations";

/** A key in the gateway's URL, which no log or journal may show. */
export const URL_KEY = "s3cretGatewayKey";

/** A bid as it arrived. */
export interface Received {
  auctionId: string;
  solverOp: SolverOperation;
  socket: WebSocket;
}

/** A real socket in the gateway's format, whose every answer a test decides. It sends no metacall. */
export async function scriptedGateway({ autoPong = true } = {}) {
  const server = createServer(async (request, response) => {
    // A bot may be killed while its request is on its way.
    const body = await json(request).catch(() => undefined);
    if (!body) return;
    const { id, params } = body as { id: number; params: Record<string, string>[] };
    const { auctionId, solverOperationFrom } = params[0];
    const result = gateway.result(params[0]);
    if (result === undefined) response.writeHead(404).end();
    else response.end(JSON.stringify({ jsonrpc: "2.0", id, result: { auctionId, solverOperationFrom, result } }));
  });
  const sockets = new WebSocketServer({ server, path: SOLVER_PATH, autoPong });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const gateway = {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}${SOLVER_PATH}?key=${URL_KEY}`,
    /** Emits `subscribed` with the socket, and `bid` with a `Received`. */
    events: new EventEmitter(),
    /** The answer to a bid, or nothing for none. */
    answer: (_bid: Received): object | undefined => ({ result: "null" }),
    /** The answer to a result query, or nothing for HTTP 404. */
    result: (_query: Record<string, string>): string | undefined => undefined,
    send: (message: string | Buffer) => sockets.clients.forEach((socket) => socket.send(message)),
    notify(auctionId: string, operation: object) {
      const result = { auction_id: auctionId, partial_user_operation: operation, unknownKey: 1 };
      gateway.send(
        JSON.stringify({ jsonrpc: "2.0", method: METHODS.notification, params: { subscription: "0x1", result } }),
      );
    },
    drop: () => sockets.clients.forEach((socket) => socket.terminate()),
    close() {
      gateway.drop();
      server.close().closeAllConnections();
    },
  };

  sockets.on("connection", (socket) => {
    socket.on("error", () => socket.terminate());
    socket.on("message", (text) => {
      const { id, method, params } = JSON.parse(String(text));
      const reply = (body?: object) => body && socket.send(JSON.stringify({ jsonrpc: "2.0", id, ...body }));
      if (method === METHODS.subscribe) {
        reply({ result: "0x1" });
        return void gateway.events.emit("subscribed", socket);
      }
      const { auction_id: auctionId, auction_solution: solverOp } = submissionSchema.parse(params[0]);
      reply(gateway.answer({ auctionId, solverOp, socket }));
      gateway.events.emit("bid", { auctionId, solverOp, socket });
    });
  });
  return gateway;
}
