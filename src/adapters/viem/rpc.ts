import type { Client } from "viem";
import type { Rpc } from "../../chain/ports";
import { createRpc } from "../../chain/rpc";

/** The part of a viem client that reaches a node. */
export type ViemClient = Pick<Client, "request" | "transport" | "chain">;

const rpcs = new WeakMap<object, Rpc>();

/** The `Rpc` of a viem client. It is the same each time, so that all its users share its pinned block and its nonces. */
export function viemRpc(client: ViemClient): Rpc {
  const send = (method: string, params: readonly unknown[]): Promise<unknown> => requestOnce(client, method, params);
  // hardhat-viem gives its clients a custom transport.
  const rpc =
    rpcs.get(client) ?? createRpc({ send }, { urls: urlsOf(client), mayBeHardhat: client.transport.type === "custom" });
  rpcs.set(client, rpc);
  return rpc;
}

/** One try of a request. viem's own retries would repeat a send. */
export function requestOnce<Answer>(client: ViemClient, method: string, params: readonly unknown[]): Promise<Answer> {
  return client.request({ method, params } as never, { retryCount: 0 });
}

/** The URLs of a client's transport, or of those that it falls back on. */
export function urlsOf({ transport }: ViemClient): string[] {
  const { url, transports = [] } = transport as { url?: string; transports?: { value?: { url?: string } }[] };
  return [url, ...transports.map(({ value }) => value?.url)].filter((each) => each !== undefined);
}
