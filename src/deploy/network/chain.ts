import { getAddress } from "ethers";
import { AtlasError, isAtlasError } from "../../base/errors";
import { DEVELOPMENT_CHAIN_IDS } from "../../protocol/chains";
import { KNOWN_DEPLOYMENTS } from "../../sdk/address-book";
import type { Network } from "./network";
import { NetworkProvider } from "./provider";
import { request } from "./request";
import { nativeSymbol } from "./symbol";

/** A network that has answered, and what is at stake on it. */
export interface NetworkChain {
  name: string;
  /** For a fork, the id of the forked chain, whichever id the fork itself reports. */
  id: number;
  /** Only on a public chain does gas cost real money. */
  kind: "development" | "fork" | "public";
  inProcess: boolean;
  provider: NetworkProvider;
  /** The unit of its native token, such as ETH. */
  symbol: string;
  /** For a fork, the last block that it has from the forked chain. */
  forkBlock?: number;
  /** The price that the config fixes, if it does. */
  gasPrice?: bigint;
  /** The same object each time that the same in-process chain is opened. */
  identity: object;
}

/** Finds out which chain a network is, and refuses a node that is on the wrong one or still syncing. */
export async function openChain(network: Network): Promise<NetworkChain> {
  const { name, inProcess } = network;
  const reported = Number(await request(network, "eth_chainId"));
  if (!Number.isSafeInteger(reported) || reported <= 0) {
    throw new AtlasError(
      "NETWORK_UNREACHABLE",
      `Network ${name} has no chain id.`,
      `Check the url of networks.${name}.`,
    );
  }
  const metadata = await ifSupported<{
    forkedNetwork?: { chainId: number | string; forkBlockNumber: number | string };
  }>(network, "hardhat_metadata");
  const forked = metadata?.forkedNetwork?.chainId;
  const local = inProcess || DEVELOPMENT_CHAIN_IDS.includes(reported);
  const kind = forked !== undefined ? "fork" : local ? "development" : "public";

  if (kind === "public") await checkPublicNode(network, reported);
  const provider = new NetworkProvider(network, reported);
  return {
    name,
    id: Number(forked ?? reported),
    kind,
    inProcess,
    provider,
    symbol: nativeSymbol(Number(forked ?? reported)),
    forkBlock: metadata?.forkedNetwork ? Number(metadata.forkedNetwork.forkBlockNumber) : undefined,
    gasPrice: network.settings?.gasPrice,
    identity: network.provider,
  };
}

/** The accounts that a network signs for. */
export async function accountsOf({ provider }: NetworkChain): Promise<string[]> {
  return ((await provider.send("eth_accounts", [])) as string[]).map((account) => getAddress(account));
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

/** The error for a node that has yet to see what is known to have happened. */
export function lagging(name: string, evidence: string): AtlasError {
  const remedy = "Wait for it to catch up or use another node, then run this again.";
  return new AtlasError("NODE_LAGGING", `The node behind network ${name} is lagging: ${evidence}.`, remedy);
}

async function checkPublicNode(network: Network, chainId: number): Promise<void> {
  const namesake = KNOWN_DEPLOYMENTS.find(({ name }) => name === network.name.toLowerCase());
  if (namesake && namesake.chainId !== chainId) {
    throw new AtlasError(
      "WRONG_CHAIN",
      `Network ${network.name} should be chain ${namesake.chainId}, but its node is on chain ${chainId}.`,
      `Correct the url of networks.${network.name}, or rename the network.`,
    );
  }
  const syncing = await ifSupported<{ currentBlock?: string; highestBlock?: string } | false>(network, "eth_syncing");
  const behind = syncing ? Number(syncing.highestBlock) - Number(syncing.currentBlock) : 0;
  if (behind > 0) throw lagging(network.name, `it is syncing, with ${behind} blocks to go`);
}

// Providers refuse a method in many ways, HTTP errors among them.
async function ifSupported<Answer>(network: Network, method: string): Promise<Answer | undefined> {
  try {
    return (await request(network, method)) as Answer;
  } catch (error) {
    if (isAtlasError(error)) return undefined;
    throw error;
  }
}
