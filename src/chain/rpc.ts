import { type Clock, systemClock } from "../base/clock";
import { AtlasError } from "../base/errors";
import { check, httpUrl } from "../base/input";
import { Endpoint, onOneChain } from "./endpoints";
import { httpTransport } from "./http";
import { BlockPin } from "./pin";
import type { RequestOptions, Rpc } from "./ports";
import { requestWithRetries, toRpcError } from "./request";
import { type Eip1193, eip1193Transport, type Transport } from "./transport";

const DEFAULT_TIMEOUT_MS = 60_000;

/** A fork in Hardhat's own process can take minutes over one call. */
export const HARDHAT_TIMEOUT_MS = 300_000;

/** A way to a node: its HTTP URL, an EIP-1193 provider, or an adapter's transport. */
export type RpcSource = string | Eip1193 | Transport;

/** How `createRpc` treats its nodes. */
export interface RpcOptions {
  /** Starts each error message. Default: "The node". */
  name?: string;
  /** For a chain in this process: each request is passed straight on, with no timer, retry or pin. */
  inProcess?: boolean;
  /** For a Hardhat provider that does not tell where its chain is: reads are not pinned if Hardhat itself runs it. */
  mayBeHardhat?: boolean;
  /** URLs that a provider uses, to keep out of messages. */
  urls?: readonly (string | undefined)[];
  /** The time for all tries of one request. Default: 60,000. */
  timeoutMs?: number;
  clock?: Clock;
}

/**
 * The one path to a chain. Of several sources, the first is used for as long as it works.
 * @example const block = await createRpc([url, fallbackUrl]).request<string>("eth_blockNumber");
 */
export function createRpc(sources: RpcSource | readonly RpcSource[], options: RpcOptions = {}): Rpc {
  const { name, inProcess = false, mayBeHardhat, timeoutMs = DEFAULT_TIMEOUT_MS, clock = systemClock } = options;
  const transports = [sources].flat().map(toTransport);
  if (transports.length === 0) throw new AtlasError("INVALID_CONFIG", "A chain has no URL.", "Give one or more.");
  const urls = [...transports.map(({ url }) => url), ...(options.urls ?? [])].filter((url) => url !== undefined);
  const checked = transports.length > 1 ? onOneChain(transports, name) : transports;
  const context = { endpoints: checked.map((each) => new Endpoint(each, clock)), urls, name, timeoutMs, clock };

  async function send<Answer>(
    method: string,
    params: readonly unknown[] = [],
    limits?: RequestOptions,
  ): Promise<Answer> {
    if (!inProcess) return (await requestWithRetries(context, method, params, limits)) as Answer;
    limits?.signal?.throwIfAborted();
    try {
      return (await transports[0].send(method, params, {})) as Answer;
    } catch (thrown) {
      throw toRpcError(thrown, method, context);
    }
  }

  const pin = new BlockPin(send, { clock, name, mayBeHardhat });
  const rpc: Rpc = {
    inProcess,
    urls,
    clock,
    get pinnedBlock() {
      return pin.block;
    },
    pin: (block) => (inProcess ? undefined : pin.set(block)),
    request: <Answer>(method: string, params: readonly unknown[] = [], limits?: RequestOptions) =>
      (pin.block === undefined ? send(method, params, limits) : pin.request(method, params, limits)) as Promise<Answer>,
  };
  // Or printing an object that holds the Rpc would show the URLs.
  return Object.defineProperty(rpc, "urls", { enumerable: false });
}

const originals = new WeakMap<Rpc, Rpc>();

/** The same chain, with a signal or a time-out on every request. */
export function withLimits(rpc: Rpc, limits: RequestOptions): Rpc {
  const request: Rpc["request"] = (method, params, own) => rpc.request(method, params, { ...limits, ...own });
  const limited = Object.create(rpc, { request: { value: request } }) as Rpc;
  originals.set(limited, originalOf(rpc));
  return limited;
}

/** The Rpc behind any `withLimits`, as the key of what is remembered about a chain. */
export function originalOf(rpc: Rpc): Rpc {
  return originals.get(rpc) ?? rpc;
}

function toTransport(source: RpcSource): Transport {
  if (typeof source === "string") return httpTransport(check(httpUrl, source.trim(), "A node's URL", "INVALID_CONFIG"));
  return "request" in source ? eip1193Transport(source) : source;
}
