import type { NetworkConnection } from "hardhat/types/network";
import type { Network } from "../../deploy/index.js";

/** Presents a Hardhat 3 connection to the tasks. */
export async function toNetwork({ networkName, networkConfig, provider }: NetworkConnection<string>): Promise<Network> {
  const { chainId, gas, gasPrice, gasMultiplier } = networkConfig;
  const fixed = (value: bigint | "auto"): bigint | undefined => (value === "auto" ? undefined : value);
  const remote =
    networkConfig.type === "http" ? networkConfig : networkConfig.forking?.enabled && networkConfig.forking;
  return {
    name: networkName,
    inProcess: networkConfig.type !== "http",
    provider,
    url: remote ? await remote.url.getUrl() : undefined,
    settings: { chainId, gas: fixed(gas), gasPrice: fixed(gasPrice), gasMultiplier },
    async accounts() {
      if (networkConfig.type !== "http" || networkConfig.accounts === "remote") return [];
      const { accounts } = networkConfig;
      if (Array.isArray(accounts)) return Promise.all(accounts.map((key) => key.getHexString()));
      return { ...accounts, mnemonic: await accounts.mnemonic.get(), passphrase: await accounts.passphrase.get() };
    },
  };
}
