// Hardhat 2's own viem helpers. Loading the plugin itself would add its type generation to every build of this tree.
import { getPublicClient, getWalletClient, getWalletClients } from "@nomicfoundation/hardhat-viem/internal/clients";
import { deployContract, getContractAt } from "@nomicfoundation/hardhat-viem/internal/contracts";
import hre from "hardhat";

/** The `viem` object of a network. */
export function viemOn(provider: typeof hre.network.provider) {
  const env = { artifacts: hre.artifacts, network: { ...hre.network, provider } } as typeof hre;
  return {
    getPublicClient: () => getPublicClient(provider),
    getWalletClients: () => getWalletClients(provider),
    getWalletClient: (address: `0x${string}`) => getWalletClient(provider, address),
    deployContract: (name: string, args?: unknown[], config?: object) => deployContract(env, name, args, config),
    getContractAt: (name: string, address: `0x${string}`) => getContractAt(env, name, address),
  };
}

/** The `viem` object of the in-process network. */
export const viem = viemOn(hre.network.provider);
