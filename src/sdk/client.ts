import type { ContractRunner } from "ethers";
import { IAtlas__factory, IAtlasVerification__factory, ISimulator__factory, ISorter__factory } from "../generated";
import * as actions from "./actions";
import { type AtlasAddresses, type AtlasContext, type Deployment, providerOf } from "./context";

type Actions = typeof actions;
type Methods = {
  readonly [Name in keyof Actions]: Actions[Name] extends (context: AtlasContext, ...args: infer Args) => infer Value
    ? (...args: Args) => Value
    : never;
};

/** One deployment of Atlas. It holds only facts that never change, so it stays valid across snapshots. */
export interface AtlasClient<Addresses extends AtlasAddresses = AtlasAddresses>
  extends AtlasContext<Addresses>, Methods {
  /** The same deployment, through another signer or provider. */
  connect(runner: ContractRunner): AtlasClient<Addresses>;
}

/** Makes a client for a deployment that is already known to be sound. */
export function createClient<Addresses extends AtlasAddresses>(
  runner: ContractRunner,
  deployment: Deployment<Addresses>,
): AtlasClient<Addresses> {
  const { atlas, verification, simulator, sorter } = deployment.addresses;
  const context: AtlasContext<Addresses> = {
    ...deployment,
    runner,
    provider: providerOf(runner),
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
