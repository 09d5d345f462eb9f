import { AtlasError } from "../base/errors";
import { readModule } from "../core/actions/module";
import { type ContractAt, type ContractCode, deployContract, readContract, writeContract } from "../core/contract";
import { abi as verificationAbi } from "../generated/abi/IAtlasVerification";
import { abi as moduleAbi } from "../generated/abi/IDAppControl";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { sameAddress } from "../protocol/operations";
import type { TestAccount } from "./accounts";
import type { Runtime } from "./runtime";

/** Deploys one of the package's modules, with Atlas's address before `args`, and enables it. */
export async function deployModule(
  runtime: Runtime,
  code: ContractCode,
  args: readonly unknown[],
  governance: TestAccount = runtime.accounts.governance,
): Promise<ContractAt> {
  const module = await deployContract(runtime.rpc, governance, code, [runtime.context.addresses.atlas, ...args]);
  await enable(runtime, module.address, governance);
  return module;
}

/** Deploys a user's module through the library, and enables it. `given` is all that the user passed. */
export async function deployUserModule(runtime: Runtime, given: readonly unknown[]): Promise<unknown> {
  const [signer] = runtime.signers;
  const module = await runtime.library.deploy(signer, [runtime.context.addresses.atlas], given);
  await enable(runtime, module.address, runtime.accounts.governance);
  return module.connect();
}

/** Refuses flags under which no metacall could pass, and enables the module. */
async function enable({ context, rpc }: Runtime, address: string, governance: TestAccount): Promise<void> {
  assertLegalCallConfig((await readModule(context, address)).callConfig, "This module");
  const named = await readContract<string>(rpc, { address, abi: moduleAbi, name: "getDAppSignatory" });
  if (!sameAddress(named, governance.address)) {
    throw new AtlasError(
      "WRONG_SIGNER",
      `This module's governance is ${named}, so atlas.accounts.governance (${governance.address}) cannot enable it.`,
      "Pass it atlas.accounts.governance, or leave out a last parameter named governance.",
    );
  }
  const verification = { address: context.addresses.verification, abi: verificationAbi };
  const request = { ...verification, name: "initializeGovernance", args: [address] };
  await writeContract(rpc, governance, request, "Enabling the module");
}
