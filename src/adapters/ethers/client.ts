import type { ContractRunner, Signer } from "ethers";
import { type AtlasLocation, findDeployment } from "../../core/connect/connect";
import type { Deployment } from "../../core/context";
import { deployRuntime } from "../../core/deploy/deploy";
import type { DeployOptions } from "../../core/deploy/plan";
// One by one, since the index of the generated code would load every contract's bytecode.
import { IAtlas__factory } from "../../generated/factories/interfaces/IAtlas__factory";
import { IAtlasVerification__factory } from "../../generated/factories/interfaces/IAtlasVerification__factory";
import { ISimulator__factory } from "../../generated/factories/interfaces/ISimulator__factory";
import { ISorter__factory } from "../../generated/factories/interfaces/ISorter__factory";
import type { AtlasAddresses } from "../../protocol/address-book";
import * as actions from "./actions";
import { type AtlasContext, providerOf, signerOf } from "./context";
import { ethersRpc } from "./rpc";
import { sendAs } from "./send-as";

type Actions = typeof actions;
type Methods = {
  readonly [Name in keyof Actions]: Actions[Name] extends (context: AtlasContext, ...args: infer Args) => infer Value
    ? (...args: Args) => Value
    : never;
};

/** One deployment of Atlas. It stays valid across snapshots. */
export interface AtlasClient<Addresses extends AtlasAddresses = AtlasAddresses>
  extends AtlasContext<Addresses>, Methods {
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
  const methods = Object.entries<(context: AtlasContext, ...args: never[]) => unknown>(actions).map(
    ([name, action]) => [name, action.bind(undefined, context)],
  );
  return {
    ...context,
    ...(Object.fromEntries(methods) as Methods),
    connect: (other) => createClient(other, deployment),
  };
}
