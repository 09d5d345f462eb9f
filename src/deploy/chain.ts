import { BrowserProvider, type Eip1193Provider, type Signer } from "ethers";
import { AtlasError } from "../protocol/errors";

/** The ids that Hardhat, Anvil and other local nodes take by default. */
const DEVELOPMENT_CHAIN_IDS = [31337, 1337];

/** A network of the project's config. */
export interface Network {
  name: string;
  /** Whether the chain lives in this process, and ends with it. */
  inProcess: boolean;
  /** Signs for the network's accounts too. */
  provider: Eip1193Provider;
}

/** Connects with the network's first account, and refuses a chain on which gas may cost real money. */
export async function openDevelopmentChain(network: Network): Promise<{ chainId: number; deployer: Signer }> {
  const chainId = await readChainId(network);
  if (!network.inProcess && !DEVELOPMENT_CHAIN_IDS.includes(chainId)) {
    throw new AtlasError(
      "NOT_DEVELOPMENT_NETWORK",
      `Network ${network.name} is chain ${chainId}, and the bundled Atlas runtime is for development chains only.`,
      `Leave out --network, or use a local node with chain id ${DEVELOPMENT_CHAIN_IDS.join(" or ")}.`,
    );
  }

  // A local chain mines at once, so ethers' cache would answer from before the last transaction.
  const [deployer] = await new BrowserProvider(network.provider, chainId, { cacheTimeout: -1 }).listAccounts();
  if (deployer === undefined) {
    const remedy = `Set networks.${network.name}.accounts in the Hardhat config.`;
    throw new AtlasError("NO_ACCOUNT", `Network ${network.name} has no account to deploy from.`, remedy);
  }
  if ((await deployer.provider.getBalance(deployer)) === 0n) {
    const summary = `The deployer, ${deployer.address}, has no funds on network ${network.name}.`;
    throw new AtlasError(
      "INSUFFICIENT_BALANCE",
      summary,
      "Fund it, or put a funded account first in the network's accounts.",
    );
  }
  return { chainId, deployer };
}

async function readChainId({ name, provider }: Network): Promise<number> {
  try {
    return Number(await provider.request({ method: "eth_chainId" }));
  } catch {
    // The cause stays out, since it may quote the URL and the key in it.
    throw new AtlasError(
      "NETWORK_UNREACHABLE",
      `Network ${name} did not answer with its chain id.`,
      `Start its node (npx hardhat node, for localhost), or check the url and chainId of networks.${name}.`,
    );
  }
}
