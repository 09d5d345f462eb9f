import { parseEther } from "ethers";
import { nodeAccount } from "../../src/chain/node-account";
import { createRpc } from "../../src/chain/rpc";
import { checksummed } from "../../src/protocol/encoding";
import { deployPool, deployRouter } from "../../src/testing/markets";
import { deployToken } from "../../src/testing/tokens";
import { type RemoteChain, startRemoteChain } from "../../test/support/remote-chain";

/** Base's chain id. */
export const BASE = 8453;
const DEPTH = parseEther("100");

/** anvil in the part of Base: an Atlas `like: "base"` that is not in the address book, and an exchange. */
export interface LocalBase extends RemoteChain {
  /** A token, two level pools of it with WETH, and a router over the first. */
  exchange: Record<"token" | "pool" | "otherPool" | "router", string>;
}

/** Starts that chain on loopback. */
export async function startLocalBase(): Promise<LocalBase> {
  const chain = await startRemoteChain(BASE, [], { like: "base" });
  const rpc = createRpc(chain.url);
  const governance = nodeAccount(rpc, checksummed((await rpc.request<string[]>("eth_accounts"))[8]));
  const deps = { rpc, weth: chain.weth, accounts: { governance } };
  const { address: token } = await deployToken(deps);
  const newPool = async (): Promise<string> => (await deployPool(deps, [chain.weth, DEPTH], [token, DEPTH])).address;
  const [pool, otherPool] = [await newPool(), await newPool()];
  const { address: router } = await deployRouter(deps, [pool]);
  return { ...chain, exchange: { token, pool, otherPool, router } };
}
