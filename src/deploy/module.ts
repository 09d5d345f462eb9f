import { ContractFactory, Interface, isHexString, type Signer } from "ethers";
import { IDAppControl__factory } from "../generated";
import { AtlasError } from "../protocol/errors";
import { type Flag, FLAGS, hasFlag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { type AtlasAddresses, type AtlasClient, deployAtlas } from "../sdk";
import { transact } from "../sdk/transact";
import type { Artifact } from "./artifact";

/** An enabled module, as the chain reports it. */
export interface ModuleDeployment {
  contract: string;
  address: string;
  governance: string;
  /** The flags that are on. */
  flags: Flag[];
  atlas: Required<AtlasAddresses>;
}

/** Brings up the runtime, deploys a module on it and enables the module. The deployer must become its governance. */
export async function deployModule(deployer: Signer, artifact: Artifact): Promise<ModuleDeployment> {
  checkDeployable(artifact);
  const { contractName: contract, abi, bytecode } = artifact;
  const client = await deployAtlas(deployer);

  const creation = await new ContractFactory(abi, bytecode).getDeployTransaction(client.addresses.atlas);
  const address = (await transact(deployer, creation, `The constructor of ${contract}`)).contractAddress!;
  const callConfig = Number(await IDAppControl__factory.connect(address, deployer).CALL_CONFIG());
  assertLegalCallConfig(callConfig, contract);

  const governance = await enable(client, deployer, address, contract);
  const flags = FLAGS.filter((flag) => hasFlag(callConfig, flag));
  return { contract, address, governance, flags, atlas: client.addresses };
}

function checkDeployable({ contractName: name, abi, bytecode }: Artifact): void {
  const refuse = (problem: string, remedy: string): never => {
    throw new AtlasError("NOT_DEPLOYABLE", `${name} ${problem}.`, remedy);
  };
  const contract = new Interface(abi);
  const parameters = contract.deploy.inputs.map(({ type }) => type).join(", ");
  const byScript = "Deploy it from a script, with deployAtlas from hardhat-atlas/sdk.";

  if (!contract.hasFunction("CALL_CONFIG")) refuse("is not a module", "Name a contract that inherits DAppControl.");
  if (bytecode === "0x") refuse("is abstract, or an interface", "Name a contract that implements it.");
  if (!isHexString(bytecode)) refuse("needs libraries to be linked", byScript);
  if (parameters !== "address") refuse(`has constructor(${parameters}), not constructor(address atlas)`, byScript);
}

/** Makes the module's governance its first signatory, and returns the account that Atlas then has on record. */
async function enable({ contracts }: AtlasClient, deployer: Signer, address: string, name: string): Promise<string> {
  const governance = await IDAppControl__factory.connect(address, deployer).getDAppSignatory();
  if (governance !== (await deployer.getAddress())) {
    throw new AtlasError(
      "NOT_GOVERNANCE",
      `${name} is deployed but not enabled: only its governance, ${governance}, can do that.`,
      "Pass msg.sender to DAppControl as governance, and hand over afterwards with transferGovernance.",
    );
  }
  const request = await contracts.verification.initializeGovernance.populateTransaction(address);
  await transact(deployer, request, `Enabling ${name}`);
  return contracts.verification.getGovFromControl(address);
}
