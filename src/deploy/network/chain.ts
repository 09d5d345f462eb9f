import { getAddress, type JsonRpcApiProvider } from "ethers";
import { ethersProvider } from "../../adapters/ethers/rpc";
import { AtlasError } from "../../base/errors";
import { type ChainInfo, identifyChain } from "./identify";
import type { Network } from "./network";

/** A network that has answered, for a task that works on it. */
export interface NetworkChain extends ChainInfo {
  /** The same `rpc`, for contracts. */
  provider: JsonRpcApiProvider;
}

/** Finds out which chain a network is, as `identifyChain` does, and connects to it. */
export async function openChain(network: Network): Promise<NetworkChain> {
  const chain = await identifyChain(network);
  return { ...chain, provider: ethersProvider(chain.rpc, chain.reportedId) };
}

/** The accounts that a network signs for. */
export async function accountsOf({ rpc }: NetworkChain): Promise<string[]> {
  return (await rpc.request<string[]>("eth_accounts")).map((account) => getAddress(account));
}

/** The network's first account, or `from` if the network signs for it. */
export async function accountOf(chain: NetworkChain, from?: string): Promise<string> {
  const { name } = chain;
  const address = (await accountsOf(chain)).find((account) => from === undefined || account === from);
  if (address !== undefined) return address;
  throw new AtlasError(
    "NO_ACCOUNT",
    `Network ${name} has no account ${from ?? "to send from"}.`,
    `Add its key to networks.${name}.accounts in the Hardhat config.`,
  );
}
