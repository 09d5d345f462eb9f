import type { AtlasAddresses } from "./context";

interface Node {
  send(method: string, params: unknown[]): Promise<unknown>;
}

/** Where a fork left its chain. */
export interface ForkPoint {
  chainId: number;
  block: number;
}

/** The plugin's answer to the provider method `atlas_deployment`: what the project knows to be on the chain. */
export interface DeploymentAnswer {
  addresses?: AtlasAddresses;
  weth?: string;
}

const ARBITRUM_CHAIN_IDS = [42161, 42170, 421614];
const ARB_SYS = "0x0000000000000000000000000000000000000064";
/** What an Arbitrum node shows as the code of a precompile. */
const PLACEHOLDER = "0xfe";
/** A fork numbers its blocks on from the rollup's, so `block.number` is the answer to `arbBlockNumber()`. */
const ARB_SYS_STAND_IN = [
  "0x60003560e01c", // the selector
  "63a3b1b31d14601357", // if it is arbBlockNumber(), skip the next line
  "600080fd", // revert
  "5b4360005260206000f3", // return block.number
].join("");

/** Makes a new fork fit for Atlas, and says where it began. On any other chain it does nothing. */
export async function prepareFork(node: Node): Promise<ForkPoint | undefined> {
  const metadata = (await node.send("hardhat_metadata", []).catch(() => undefined)) as
    { forkedNetwork?: { chainId: number | string; forkBlockNumber: number | string } | null } | undefined;
  if (!metadata?.forkedNetwork) return undefined;
  const [chainId, block] = [Number(metadata.forkedNetwork.chainId), Number(metadata.forkedNetwork.forkBlockNumber)];

  // Hardhat runs a call at the fork's own block under the remote chain's hardfork history, which it mostly lacks.
  if (Number(await node.send("eth_blockNumber", [])) === block) await node.send("evm_mine", []);
  const code = (await node.send("eth_getCode", [ARB_SYS, "latest"])) as string;
  if (code === PLACEHOLDER || (code === "0x" && ARBITRUM_CHAIN_IDS.includes(chainId))) {
    await node.send("hardhat_setCode", [ARB_SYS, ARB_SYS_STAND_IN]);
  }
  return { chainId, block };
}

/** The base fee of a local chain's next block. */
export async function nextBaseFee(node: Node): Promise<bigint> {
  const block = (await node.send("eth_getBlockByNumber", ["pending", false])) as { baseFeePerGas?: string } | null;
  return BigInt(block?.baseFeePerGas ?? 0);
}
