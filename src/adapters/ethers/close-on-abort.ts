// In Node.js, ethers never closes the socket of a request that it has given up, and that socket keeps the process
// running. It does not hand out the request either, so this finds it by a header, on Node's diagnostics channel.
import type { FetchRequest } from "ethers";

const HEADER = "x-request-id";

interface NodeRequest {
  getHeader(name: string): unknown;
  destroy(): void;
}

/** The requests in flight, by their header. Node's own is missing until it has started. */
const tracked = new Map<string, NodeRequest | undefined>();
let isSubscribed: boolean | undefined;

/** Sends an ethers request, and closes its connection if the signal aborts first. */
export async function sendAbortable(request: FetchRequest, signal?: AbortSignal): ReturnType<FetchRequest["send"]> {
  const id = Math.random().toString(36).slice(2);
  // A browser closes the connection itself, and would ask the server's leave for another header.
  if ((isSubscribed ??= subscribe()) && request.getHeader(HEADER) === undefined) request.setHeader(HEADER, id);
  tracked.set(id, undefined);
  const abort = (): void => {
    request.cancel();
    tracked.get(id)?.destroy();
  };
  signal?.addEventListener("abort", abort, { once: true });
  try {
    return await request.send();
  } finally {
    signal?.removeEventListener("abort", abort);
    tracked.delete(id);
  }
}

function subscribe(): boolean {
  const channels = globalThis.process?.getBuiltinModule?.("node:diagnostics_channel");
  channels?.subscribe("http.client.request.start", (message) => {
    const { request } = message as { request: NodeRequest };
    const id = String(request.getHeader(HEADER));
    if (tracked.has(id)) tracked.set(id, request);
  });
  return channels !== undefined;
}
