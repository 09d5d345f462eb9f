import type { Rpc } from "../chain/ports";
import { getBlockNumber } from "../chain/reads";
import { ARB_SYS, ARBITRUM_CHAIN_IDS, DEVELOPMENT_CHAIN_IDS } from "../protocol/chains";
import { encodeCall } from "../protocol/encoding";
import type { BuildContext } from "./context";
import { readWords } from "./read";

const METADATA_TIMEOUT_MS = 2_000;
const forks = new WeakMap<object, Promise<boolean>>();

/** The number of the latest block, as Atlas counts it for deadlines and bonds. */
export async function atlasBlockNumber({ rpc, domain }: BuildContext): Promise<bigint> {
  const onArbitrum = ARBITRUM_CHAIN_IDS.includes(Number(domain.chainId));
  const words = onArbitrum ? await readWords(rpc, ARB_SYS, encodeCall("arbBlockNumber()")) : [];
  return words.at(0) ?? BigInt(await getBlockNumber(rpc));
}

/** Whether the chain is neither a development chain nor a local fork. */
export async function isPublicChain({ rpc, domain }: BuildContext): Promise<boolean> {
  if (DEVELOPMENT_CHAIN_IDS.includes(Number(domain.chainId))) return false;
  if (!forks.has(domain)) forks.set(domain, isFork(rpc));
  return !(await forks.get(domain));
}

// Hosted nodes refuse this method in many ways, HTTP errors among them.
async function isFork(rpc: Rpc): Promise<boolean> {
  const metadata = await rpc
    .request<{ forkedNetwork?: object | null } | null>("hardhat_metadata", [], { timeoutMs: METADATA_TIMEOUT_MS })
    .catch(() => undefined);
  return Boolean(metadata?.forkedNetwork);
}
