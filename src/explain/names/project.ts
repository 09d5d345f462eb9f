import type { AbiEntry } from "../../core/contract";

/** The request with which a provider is asked for its project's contracts. The plugin answers it on every network. */
export const CONTRACTS_METHOD = "atlas_projectContracts";

/** A compiled contract, as far as it serves to name addresses, functions and errors. */
export interface ProjectContract {
  contractName: string;
  abi: readonly AbiEntry[];
  deployedBytecode?: string;
  /** Where it is known to be deployed, perhaps from a build with other settings than `deployedBytecode`'s. */
  addresses?: string[];
}

/** A contract in a deployment record. */
interface RecordedContract {
  /** The fully qualified name. */
  contract: string;
  address: string;
}

/** Where a project's compiled contracts are read from. */
export interface ContractSource {
  names(): Promise<string[]>;
  read(fullName: string): Promise<Omit<ProjectContract, "abi"> & { abi: readonly object[] }>;
}

/**
 * Every contract of a project. One whose artifact cannot be read is left out, and so merely goes unnamed.
 * @param recorded Names contracts whose code matches no artifact, as after a deployment with another build profile.
 */
export async function listContracts(
  source: ContractSource,
  recorded: readonly RecordedContract[] = [],
): Promise<ProjectContract[]> {
  const contracts: ProjectContract[] = [];
  for (const name of await source.names()) {
    const artifact = await source.read(name).catch(() => undefined);
    if (!artifact) continue;
    const { contractName, abi, deployedBytecode } = artifact;
    const addresses = recorded.filter(({ contract }) => contract === name).map(({ address }) => address);
    contracts.push({ contractName, abi: abi as AbiEntry[], deployedBytecode, addresses });
  }
  return contracts;
}
