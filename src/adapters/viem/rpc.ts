import type { Client } from "viem";
import type { Rpc } from "../../chain/ports";
import { createRpc, type RpcOptions } from "../../chain/rpc";
import type { Eip1193 } from "../../chain/transport";

/** The part of a viem client that reaches a node. */
export type ViemClient = Pick<Client, "request" | "transport" | "chain">;

const rpcs = new WeakMap<object, Rpc>();

/**
 * The `Rpc` of a viem client. It is the same each time, so that all its users share its pinned block and its nonces.
 * `options` count only the first time. With `provider`, requests go straight to that and not through the client.
 */
export function viemRpc(client: ViemClient, { provider, ...options }: RpcOptions & { provider?: Eip1193 } = {}): Rpc {
  const send = (method: string, params: readonly unknown[]): Promise<unknown> => requestOnce(client, method, params);
  // hardhat-viem gives its clients a custom transport.
  const rpc =
    rpcs.get(client) ??
    createRpc(provider ?? { send }, {
      urls: urlsOf(client),
      mayBeHardhat: client.transport.type === "custom",
      ...options,
    });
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
