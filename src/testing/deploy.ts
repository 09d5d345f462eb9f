import type { BaseContract, ContractFactory, Signer } from "ethers";
import { IDAppControl__factory } from "../generated";
import { AtlasError } from "../base/errors";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { sameAddress } from "../protocol/operations";
import type { AtlasClient } from "../sdk";
import { transact } from "../sdk/transact";
import type { Deployed, FactoryLike } from "./hardhat-types";

/** Deploys a user's contract from `signer`, whichever runner its factory had. */
export async function deployWith(factory: FactoryLike, signer: Signer, args: unknown[]): Promise<BaseContract> {
  if (typeof factory?.deploy !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "The first argument is not a contract factory.",
      'Pass new MyContract__factory(), or await ethers.getContractFactory("MyContract").',
    );
  }
  const contract = await (factory.connect(signer as never) as ContractFactory).deploy(...args);
  return contract.waitForDeployment();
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
      "Have its constructor pass msg.sender to DAppControl, or pass it atlas.accounts.governance.",
    );
  }
  await transact(
    governance,
    await client.contracts.verification.initializeGovernance.populateTransaction(address),
    "Enabling the module",
  );
  return module as Deployed<Factory>;
}
