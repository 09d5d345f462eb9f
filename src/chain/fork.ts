import { ARB_SYS, ARBITRUM_CHAIN_IDS } from "../protocol/chains";

interface Node {
  send(method: string, params: unknown[]): Promise<unknown>;
}

/** Where a fork left its chain. */
export interface ForkPoint {
  chainId: number;
  block: number;
}

/** What an Arbitrum node shows as the code of a precompile. */
const PLACEHOLDER = "0xfe";

/** Code for the precompiles of Arbitrum that Atlas calls, by address. Each answers one function and refuses the rest. */
const ARBITRUM_STAND_INS = {
  // ArbSys.arbBlockNumber(). A fork numbers its blocks on from the rollup's, so the answer is `block.number`.
  [ARB_SYS]: answering("a3b1b31d", ["43600052", "60206000f3"]),
  // ArbGasInfo.getPricesInArbGas(), with fixed prices. The gas calculator reads the second.
  "0x000000000000000000000000000000000000006c": answering("02199f34", [
    "610578600052", // 1,400 gas for a transaction
    "600a602052", // 10 for a byte of L1 calldata
    "614e20604052", // 20,000 for a storage slot
    "60606000f3", // return the three
  ]),
};

/** Code that runs `body` for one selector. */
function answering(selector: string, body: string[]): string {
  return [
    "0x60003560e01c", // the call's selector
    `63${selector}14601357`, // if it is this one, skip the next line
    "600080fd", // revert
    "5b",
    ...body,
  ].join("");
}

/** Makes a new fork fit for Atlas, and says where it began. On any other chain it does nothing. */
export async function prepareFork(node: Node): Promise<ForkPoint | undefined> {
  const metadata = (await node.send("hardhat_metadata", []).catch(() => undefined)) as
    { forkedNetwork?: { chainId: number | string; forkBlockNumber: number | string } | null } | undefined;
  if (!metadata?.forkedNetwork) return undefined;
  const [chainId, block] = [Number(metadata.forkedNetwork.chainId), Number(metadata.forkedNetwork.forkBlockNumber)];

  // Hardhat runs a call at the fork's own block under the remote chain's hardfork history, which it mostly lacks.
  if (Number(await node.send("eth_blockNumber", [])) === block) await node.send("evm_mine", []);
  for (const [address, standIn] of Object.entries(ARBITRUM_STAND_INS)) {
    const code = (await node.send("eth_getCode", [address, "latest"])) as string;
    if (code === PLACEHOLDER || (code === "0x" && ARBITRUM_CHAIN_IDS.includes(chainId))) {
      await node.send("hardhat_setCode", [address, standIn]);
    }
  }
  return { chainId, block };
}

/** The base fee of a local chain's next block. */
export async function nextBaseFee(node: Node): Promise<bigint> {
  const block = (await node.send("eth_getBlockByNumber", ["pending", false])) as { baseFeePerGas?: string } | null;
  return BigInt(block?.baseFeePerGas ?? 0);
}
