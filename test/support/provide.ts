import { ethersRpc } from "../../src/adapters/ethers/rpc";
import type { TestWETH } from "../../src/generated";
import * as tokens from "../../src/testing/tokens";

/** Creates WETH or a test token for an account, on the chain of `weth`. */
export async function provide(weth: TestWETH, token: string, to: string, amount: bigint): Promise<void> {
  await tokens.provide({ rpc: ethersRpc(weth.runner!.provider!), weth: await weth.getAddress() }, token, to, amount);
}
