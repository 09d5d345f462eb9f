import { JsonRpcProvider } from "ethers";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { startAnvil } from "./anvil";

/** The fixture on a node that other processes can reach. */
export interface AnvilFixture {
  atlas: AtlasFixture;
  rpcUrl: string;
  provider: JsonRpcProvider;
  stop(): Promise<void>;
}

/** Starts anvil, and brings up Atlas on it. */
export async function anvilFixture(
  options: Parameters<typeof atlasFixture>[1] = { release: "1.6.4" },
): Promise<AnvilFixture> {
  const anvil = await startAnvil();
  // Without a request cache, as Hardhat's provider is.
  const settings = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1, pollingInterval: 20 };
  const provider = new JsonRpcProvider(anvil.url, 31_337, settings);
  const atlas = await atlasFixture({ provider, getSigners: () => provider.listAccounts() }, options);
  async function stop(): Promise<void> {
    provider.destroy();
    await anvil.stop();
  }
  return { atlas, rpcUrl: anvil.url, provider, stop };
}
