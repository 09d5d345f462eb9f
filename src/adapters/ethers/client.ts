import type { ContractRunner, Signer, TransactionReceipt } from "ethers";
import type { Account } from "../../chain/ports";
import { type AtlasLocation, findDeployment } from "../../core/connect/connect";
import type { Deployment } from "../../core/context";
import { deployRuntime } from "../../core/deploy/deploy";
import type { DeployOptions } from "../../core/deploy/plan";
import { type ClientMethods, createMethods } from "../../core/methods";
import { sendFrom } from "../../core/send-from";
// One by one, since the index of the generated code would load every contract's bytecode.
import { IAtlas__factory } from "../../generated/factories/interfaces/IAtlas__factory";
import { IAtlasVerification__factory } from "../../generated/factories/interfaces/IAtlasVerification__factory";
import { ISimulator__factory } from "../../generated/factories/interfaces/ISimulator__factory";
import { ISorter__factory } from "../../generated/factories/interfaces/ISorter__factory";
import type { AtlasAddresses } from "../../protocol/address-book";
import { ethersAccount } from "./account";
import { type AtlasContext, isSigner, providerOf, signerOf } from "./context";
import { ethersReceipt, type MetacallResult } from "./receipt";
import { ethersRpc } from "./rpc";
import { type OperationSigner, signingAccount } from "./signing-account";

/** One deployment of Atlas. It stays valid across snapshots. */
export interface AtlasClient<Addresses extends AtlasAddresses = AtlasAddresses>
  extends AtlasContext<Addresses>, ClientMethods<OperationSigner, TransactionReceipt, MetacallResult> {
  /** The same deployment, through another signer or provider. */
  connect(runner: ContractRunner): AtlasClient<Addresses>;
}

/**
 * Connects to a deployed Atlas, after checking that it is one, and of release 1.6.2 or later.
 * @param addresses Atlas's address is enough, and any others are checked against it. `{ module }` takes the Atlas of
 * that module. Default: the address book's.
 * @example const atlas = await connectAtlas(signer, { module });
 */
export async function connectAtlas(runner: ContractRunner, addresses?: AtlasLocation): Promise<AtlasClient> {
  return createClient(runner, await findDeployment(ethersRpc(providerOf(runner)), addresses));
}

/**
 * Deploys this package's runtime, which is unaudited and meant for development, on the signer's chain.
 * The signer must send nothing else meanwhile, because the addresses follow from its nonces.
 * @example const client = await deployAtlas(signer, { like: "base" });
 */
export async function deployAtlas(
  signer: Signer,
  options?: DeployOptions,
): Promise<AtlasClient<Required<AtlasAddresses>>> {
  const rpc = ethersRpc(providerOf(signerOf(signer)));
  return createClient(signer, await sendAs(signer, (deployer) => deployRuntime(rpc, deployer, options)));
}

/** Makes a client for a deployment that is already known to be sound. */
export function createClient<Addresses extends AtlasAddresses>(
  runner: ContractRunner,
  deployment: Deployment<Addresses>,
): AtlasClient<Addresses> {
  const { atlas, verification, simulator, sorter } = deployment.addresses;
  const provider = providerOf(runner);
  const context: AtlasContext<Addresses> = {
    ...deployment,
    rpc: ethersRpc(provider),
    runner,
    provider,
    contracts: {
      atlas: IAtlas__factory.connect(atlas, runner),
      verification: IAtlasVerification__factory.connect(verification, runner),
      simulator: ISimulator__factory.connect(simulator, runner),
      sorter: sorter === undefined ? undefined : ISorter__factory.connect(sorter, runner),
    },
  };
  const methods = createMethods<OperationSigner, TransactionReceipt>(context, {
    caller: isSigner(runner) ? runner : undefined,
    toSigningAccount: async (signer) => signingAccount(signer ?? signerOf(runner)),
    send: (job, fallback) => sendAs(isSigner(runner) || !fallback ? runner : (fallback as Signer), job),
    toReceipt: (receipt) => ethersReceipt(provider, receipt),
  });
  return { ...context, ...methods, connect: (other) => createClient(other, deployment) };
}

async function sendAs<Value>(runner: ContractRunner, job: (account: Account) => Promise<Value>): Promise<Value> {
  return sendFrom(await ethersAccount(signerOf(runner)), job);
}
