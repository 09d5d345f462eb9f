import { JsonRpcProvider, parseEther } from "ethers";
import { TestWETH__factory } from "../../src/generated";
import { markets } from "../../src/testing/markets";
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
  const provider = new JsonRpcProvider(chain.url, BASE, { staticNetwork: true, cacheTimeout: -1, pollingInterval: 20 });
  const owner = await provider.getSigner(8);
  const market = markets(owner, TestWETH__factory.connect(chain.weth, owner));
  const token = await (await deployToken(owner)).getAddress();
  const newPool = async (): Promise<string> =>
    (await market.deployPool([chain.weth, DEPTH], [token, DEPTH])).getAddress();
  const [pool, otherPool] = [await newPool(), await newPool()];
  const router = await (await market.deployRouter(pool)).getAddress();
  provider.destroy();
  return { ...chain, exchange: { token, pool, otherPool, router } };
}
