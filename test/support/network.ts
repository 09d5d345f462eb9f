import { BrowserProvider } from "ethers";
import hre from "hardhat";
import { createProvider } from "hardhat/internal/core/providers/construction";
import type { HardhatNetworkConfig } from "hardhat/types";

/** An in-process network with settings of its own, which leaves the worker's network alone. */
export function privateNetwork(settings: Partial<HardhatNetworkConfig>) {
  const { networks } = hre.config;
  const hardhat = { ...networks.hardhat, ...settings };
  return createProvider({ ...hre.config, networks: { ...networks, hardhat } }, "hardhat");
}

/** A private network, in the shape that `atlasFixture` takes. */
export async function privateEthers(settings: Partial<HardhatNetworkConfig>) {
  // BrowserProvider drops the hash from the error with which Hardhat reports a mined revert.
  const network = await privateNetwork({ throwOnTransactionFailures: false, ...settings });
  const provider = new BrowserProvider(network, undefined, { cacheTimeout: -1 });
  return { provider, getSigners: () => provider.listAccounts() };
}
