import { AtlasError } from "../../base/errors";
import { isRpcError } from "../../chain/errors";
import type { Rpc } from "../../chain/ports";
import { getChainId } from "../../chain/reads";
import { createRpc } from "../../chain/rpc";
import { DEVELOPMENT_CHAIN_IDS } from "../../protocol/chains";
import { KNOWN_DEPLOYMENTS } from "../../protocol/address-book";
import type { Network, NetworkSettings } from "./network";
import { nativeSymbol } from "./symbol";

/** A network that has answered, and what is at stake on it. */
export interface ChainInfo {
  name: string;
  /** For a fork, the id of the forked chain, whichever id the fork itself reports. */
  id: number;
  /** The id that the node reports, for which transactions are signed. */
  reportedId: number;
  /** Only on a public chain does gas cost real money. */
  kind: "development" | "fork" | "public";
  inProcess: boolean;
  rpc: Rpc;
  /** The unit of its native token, such as ETH. */
  symbol: string;
  /** For a fork, the last block that it has from the forked chain. */
  forkBlock?: number;
  settings: NetworkSettings;
  /** The same object each time that the same in-process chain is opened. */
  identity: object;
}

interface NodeMetadata {
  forkedNetwork?: { chainId: number | string; forkBlockNumber: number | string } | null;
}

/** Finds out which chain a network is, and refuses a node that is on the wrong one or still syncing. */
export async function identifyChain(network: Network): Promise<ChainInfo> {
  const { name, inProcess, settings = {}, clock } = network;
  const rpc = createRpc(network.provider, { name: `Network ${name}`, inProcess, urls: [network.url], clock });
  const reported = await readChainId(rpc, name);
  const forked = (await ifSupported<NodeMetadata>(rpc, "hardhat_metadata"))?.forkedNetwork;
  const isLocal = inProcess || DEVELOPMENT_CHAIN_IDS.includes(reported);
  const ownKind = isLocal ? "development" : "public";
  const kind = forked ? "fork" : ownKind;
  if (kind === "public") await checkPublicNode(rpc, name, reported);

  const id = Number(forked?.chainId ?? reported);
  return {
    name,
    id,
    reportedId: reported,
    kind,
    inProcess,
    rpc,
    symbol: nativeSymbol(id),
    forkBlock: forked ? Number(forked.forkBlockNumber) : undefined,
    settings,
    identity: network.provider,
  };
}

/** The error for a node that has yet to see what is known to have happened. */
export function lagging(name: string, evidence: string): AtlasError {
  const remedy = "Wait for it to catch up or use another node, then run this again.";
  return new AtlasError("NODE_LAGGING", `The node behind network ${name} is lagging: ${evidence}.`, remedy);
}

// The first request finds the mistakes in a network's config, so its errors point there.
async function readChainId(rpc: Rpc, name: string): Promise<number> {
  const checkUrl = `the url of networks.${name}`;
  const chainId = await getChainId(rpc).catch((error: unknown) => {
    if (isRpcError(error, "wrong-chain")) {
      const [wanted, actual] = Array.from(error.reason.matchAll(/\bid "?(\d+)/g), ([, id]) => id);
      throw wrongChain(name, wanted, actual, `Correct the chainId or ${checkUrl}.`);
    }
    // Hardhat does not pass on the HTTP status, so a 401 with no text looks like any other failure.
    if (!isRpcError(error, "unreachable", "unavailable")) throw error;
    const remedy = `Start the node (npx hardhat atlas:node, for localhost), or check ${checkUrl} and the API key in it.`;
    throw new AtlasError(error.code, error.summary, remedy);
  });
  if (Number.isSafeInteger(chainId) && chainId > 0) return chainId;
  throw new AtlasError("NETWORK_UNREACHABLE", `Network ${name} has no chain id.`, `Check ${checkUrl}.`);
}

async function checkPublicNode(rpc: Rpc, name: string, chainId: number): Promise<void> {
  const namesake = KNOWN_DEPLOYMENTS.find((known) => known.name === name.toLowerCase());
  if (namesake && namesake.chainId !== chainId) {
    throw wrongChain(name, namesake.chainId, chainId, `Correct the url of networks.${name}, or rename the network.`);
  }
  const syncing = await ifSupported<{ currentBlock?: string; highestBlock?: string } | false>(rpc, "eth_syncing");
  const behind = syncing ? Number(syncing.highestBlock) - Number(syncing.currentBlock) : 0;
  if (behind > 0) throw lagging(name, `it is syncing, with ${behind} blocks to go`);
}

function wrongChain(name: string, wanted: number | string, actual: number | string, remedy: string): AtlasError {
  const summary = `Network ${name} should be chain ${wanted}, but its node is on chain ${actual}.`;
  return new AtlasError("WRONG_CHAIN", summary, remedy);
}

// Providers refuse a method in many ways, HTTP errors among them. A passing failure has been retried by now.
async function ifSupported<Answer>(rpc: Rpc, method: string): Promise<Answer | undefined> {
  try {
    return await rpc.request<Answer>(method);
  } catch (error) {
    if (isRpcError(error)) return undefined;
    throw error;
  }
}
