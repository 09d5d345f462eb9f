import { transact } from "../../src/adapters/ethers/transact";
import { TestWETH__factory } from "../../src/generated";
import { type AtlasAddresses, deployAtlas, type DeployOptions } from "../../src/sdk";
import { KNOWN_WETH } from "../../src/protocol/known-weth";
import { type Anvil, startAnvil } from "./anvil";

export const ARB_SYS = "0x0000000000000000000000000000000000000064";

/** anvil in the part of a public chain. */
export interface RemoteChain extends Anvil {
  atlas: Required<AtlasAddresses>;
  weth: string;
  head(): Promise<number>;
}

/** A chain with WETH at its usual address, and by default an Atlas whose EIP-712 version is not its release. */
export async function startRemoteChain(
  chainId: 8453 | 42161,
  args?: string[],
  options: DeployOptions = { eip712Version: "1.6.4" },
): Promise<RemoteChain> {
  const anvil = await startAnvil({ chainId, args });
  const { provider } = anvil;
  const weth = KNOWN_WETH[chainId]!;
  // Creation code that is called in place fills the storage there, and returns the code that belongs to it.
  await provider.send("anvil_setCode", [weth, TestWETH__factory.bytecode]);
  await transact(anvil.wallet(7), { to: weth }, "Placing WETH");
  await provider.send("anvil_setCode", [weth, await provider.call({ to: weth })]);
  // All that an Arbitrum node shows of a precompile.
  if (chainId === 42161) await provider.send("anvil_setCode", [ARB_SYS, "0xfe"]);
  const { addresses } = await deployAtlas(anvil.wallet(9), options);
  return { ...anvil, atlas: addresses, weth, head: async () => Number(await provider.send("eth_blockNumber", [])) };
}
