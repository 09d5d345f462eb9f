import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { isAtlasError } from "../base/errors";
import { poll } from "../base/retry";
import type { Rpc } from "../chain/ports";
import { MAX_LAG_MS } from "../chain/request";
import { effectOf } from "../chain/transport";

interface RelayedCall {
  id?: unknown;
  method: string;
  params?: unknown[];
}

/**
 * Serves the reads of `rpc` on a loopback URL until the process ends, and gives that URL. Hardhat's engine can fork only
 * from a URL, can abort the process at the node's first failure, and prints the URL's key when it does.
 */
export async function startRelay(rpc: Rpc): Promise<string> {
  // The path keeps other users of this machine from spending the node's quota.
  const route = `/${randomUUID()}`;
  const server = createServer((request, response) => {
    if (request.url !== route) return void response.writeHead(404).end();
    (json(request) as Promise<RelayedCall | RelayedCall[]>)
      .then(async (body) => {
        const answers = await Promise.all([body].flat().map((call) => answer(rpc, call)));
        response
          .setHeader("content-type", "application/json")
          .end(JSON.stringify(Array.isArray(body) ? answers : answers[0]));
      })
      .catch(() => response.destroy());
  });
  // The engine keeps its connections, and one that is closed for being idle can lose a request.
  server.keepAliveTimeout = 0;
  server.on("connection", (socket) => socket.unref());
  await once(server.listen(0, "127.0.0.1"), "listening");
  server.unref();
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}${route}`;
}

async function answer(rpc: Rpc, { id, method, params }: RelayedCall): Promise<object> {
  const refusal = (message: string): object => ({ jsonrpc: "2.0", id, error: { code: -32000, message } });
  if (!["read", "slow-read"].includes(effectOf(method))) return refusal("A forked node is only read from.");
  try {
    // A replica that lacks a block answers null, which the engine would take as final.
    const isBlock = method === "eth_getBlockByNumber";
    const timeoutMs = isBlock ? MAX_LAG_MS : 0;
    const result = await poll(() => rpc.request<unknown>(method, params), { timeoutMs, clock: rpc.clock });
    return { jsonrpc: "2.0", id, result: result ?? null };
  } catch (error) {
    if (isAtlasError(error)) return refusal(error.summary);
    throw error;
  }
}
