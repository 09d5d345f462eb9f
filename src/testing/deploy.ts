import type { BaseContract, ContractFactory, Signer } from "ethers";
import { IDAppControl__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { endsInOwner } from "../protocol/owner-parameter";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { sameAddress } from "../protocol/operations";
import type { AtlasClient } from "../sdk";
import { transact } from "../adapters/ethers/transact";
import type { Deployed, FactoryLike } from "./hardhat-types";

/** Deploys a user's contract from `signer`, which is also its governance or owner if `args` leave that out. */
export async function deployWith(factory: FactoryLike, signer: Signer, args: unknown[]): Promise<BaseContract> {
  if (typeof factory?.deploy !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "The first argument is not a contract factory.",
      'Pass new MyContract__factory(), or await ethers.getContractFactory("MyContract").',
    );
  }
  const connected = factory.connect(signer as never) as ContractFactory;
  const parameters = connected.interface.deploy.inputs;
  const complete = endsInOwner(parameters) ? withOwner(args, parameters.length, await signer.getAddress()) : args;
  return (await connected.deploy(...complete)).waitForDeployment();
}

function withOwner(args: unknown[], parameterCount: number, owner: string): unknown[] {
  const index = parameterCount - 1;
  if (args.length < index) return args;
  if (args[index] === undefined) return [...args.slice(0, index), owner, ...args.slice(parameterCount)];
  const endsInOverrides = args.length === parameterCount && isOverrides(args[index]);
  return endsInOverrides ? [...args.slice(0, index), owner, args[index]] : args;
}

/** Tells ethers' transaction overrides from a signer, a contract, a promise and a `Typed` address. */
function isOverrides(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return !("getAddress" in value || "then" in value || "_typedSymbol" in value);
}

/** Deploys a module, refuses flags under which no metacall could pass, and enables it. */
export async function deployModule<Factory extends FactoryLike>(
  client: AtlasClient,
  governance: Signer,
  factory: Factory,
  args: unknown[],
): Promise<Deployed<Factory>> {
  const module = await deployWith(factory, governance, [client.addresses.atlas, ...args]);
  const address = await module.getAddress();
  assertLegalCallConfig((await client.readModule(address)).callConfig, "This module");

  const [named, deployer] = [
    await IDAppControl__factory.connect(address, client.provider).getDAppSignatory(),
    await governance.getAddress(),
  ];
  if (!sameAddress(named, deployer)) {
    throw new AtlasError(
      "WRONG_SIGNER",
      `This module's governance is ${named}, so atlas.accounts.governance (${deployer}) cannot enable it.`,
      "Pass it atlas.accounts.governance, or leave out a last parameter named governance.",
    );
  }
  await transact(
    governance,
    await client.contracts.verification.initializeGovernance.populateTransaction(address),
    "Enabling the module",
  );
  return module as Deployed<Factory>;
}
