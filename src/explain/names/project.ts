import type { JsonFragment } from "ethers";

/** The request with which a provider is asked for its project's contracts. The plugin answers it on every network. */
export const CONTRACTS_METHOD = "atlas_projectContracts";

/** A compiled contract, as far as it serves to name addresses, functions and errors. */
export interface ProjectContract {
  contractName: string;
  abi: readonly JsonFragment[];
  deployedBytecode?: string;
}

/** Where a project's compiled contracts are read from. */
export interface ContractSource {
  names(): Promise<string[]>;
  read(fullName: string): Promise<ProjectContract>;
}

/** Every contract of a project. One whose artifact cannot be read is left out, and so merely goes unnamed. */
export async function listContracts(source: ContractSource): Promise<ProjectContract[]> {
  const contracts: ProjectContract[] = [];
  for (const name of await source.names()) {
    const artifact = await source.read(name).catch(() => undefined);
    if (!artifact) continue;
    const { contractName, abi, deployedBytecode } = artifact;
    contracts.push({ contractName, abi, deployedBytecode });
  }
  return contracts;
}
