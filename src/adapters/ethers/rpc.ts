import { JsonRpcApiProvider, type JsonRpcResult, Network, type Provider } from "ethers";
import { isRpcError } from "../../chain/errors";
import { getLogs, type LogFilter } from "../../chain/logs";
import type { Rpc } from "../../chain/ports";
import { getBlockNumber, getChainId } from "../../chain/reads";
import { createRpc, HARDHAT_TIMEOUT_MS, type RpcOptions } from "../../chain/rpc";
import { ethersTransport } from "./transport";

type LogQuery = LogFilter & { fromBlock?: string; toBlock?: string; blockHash?: string };

const rpcs = new WeakMap<object, Rpc>();

/**
 * The `Rpc` of an ethers provider. It is the same each time, so that all users of a provider share its pinned block and
 * its nonces. `options` count only the first time.
 */
export function ethersRpc(provider: Provider, options?: RpcOptions): Rpc {
  let rpc = rpcs.get(provider);
  if (!rpc)
    rpcs.set(provider, (rpc = createRpc(ethersTransport(provider), { ...hardhatOptions(provider), ...options })));
  return rpc;
}

/** An ethers provider that sends everything through `rpc`, for contracts and wallets. `ethersRpc` gives `rpc` back. */
export function ethersProvider(rpc: Rpc, chainId?: number): JsonRpcApiProvider {
  const provider = new RpcProvider(rpc, chainId);
  rpcs.set(provider, rpc);
  return provider;
}

// Hardhat 2's provider tells the name of its network. Hardhat 3's tells nothing.
function hardhatOptions(provider: Provider): RpcOptions {
  if (provider.constructor?.name !== "HardhatEthersProvider") return {};
  const inProcess = (provider as { _networkName?: string })._networkName === "hardhat";
  return { inProcess, mayBeHardhat: true, timeoutMs: HARDHAT_TIMEOUT_MS };
}

// It caches nothing, since a local chain mines between two reads.
class RpcProvider extends JsonRpcApiProvider {
  readonly #rpc: Rpc;
  #chainId?: number;

  constructor(rpc: Rpc, chainId?: number) {
    super(chainId, { staticNetwork: true, cacheTimeout: -1, pollingInterval: 500 });
    this.#rpc = rpc;
    this.#chainId = chainId;
  }

  override async _detectNetwork(): Promise<Network> {
    return Network.from((this.#chainId ??= await getChainId(this.#rpc)));
  }

  // Only a revert takes ethers' shape, which contracts decode. ethers would call any other failure "missing revert data".
  override async send(method: string, params: unknown[]): Promise<unknown> {
    if (method === "eth_getLogs") return this.#getLogs(params[0] as LogQuery);
    try {
      return await this.#rpc.request(method, params);
    } catch (error) {
      if (!isRpcError(error, "revert") || method.startsWith("eth_send")) throw error;
      const answer = { id: 0, error: { code: 3, message: `execution reverted (${error.reason})`, data: error.data } };
      throw this.getRpcError({ id: 0, jsonrpc: "2.0", method, params }, answer);
    }
  }

  // A contract's queryFilter may span more blocks than the node takes in one query.
  async #getLogs(query: LogQuery): Promise<unknown> {
    const { fromBlock = "latest", toBlock = "latest", ...filter } = query;
    const ends = [fromBlock, toBlock];
    if (filter.blockHash || !ends.every((end) => /^(0x|latest$)/.test(end)))
      return this.#rpc.request("eth_getLogs", [query]);
    const head = ends.includes("latest") ? await getBlockNumber(this.#rpc) : 0;
    const [from, to] = ends.map((end) => (end === "latest" ? head : Number(end)));
    return getLogs(this.#rpc, filter, from, to);
  }

  override _send(): Promise<JsonRpcResult[]> {
    return Promise.reject(new Error("Every request goes through send."));
  }
}
