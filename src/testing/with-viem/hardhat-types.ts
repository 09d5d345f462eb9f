// Structural, so that the helpers of Hardhat 2 and of Hardhat 3 both fit, and neither plugin is a dependency.
import type { ArtifactMap, ArtifactsMap } from "hardhat/types/artifacts";
import type { Abi, AbiParameter, AbiParameterToPrimitiveType, Address } from "viem";
import type { ViemWallet } from "../../adapters/viem/account";
import type { ViemClient } from "../../adapters/viem/rpc";
import type { AddressHolder } from "../../adapters/viem/types";

// A build lists the project's contracts in the first on Hardhat 3, and in the second on Hardhat 2.
declare module "hardhat/types/artifacts" {
  /* eslint-disable @typescript-eslint/no-empty-object-type -- each Hardhat declares only one of them */
  interface ArtifactMap {}
  interface ArtifactsMap {}
  /* eslint-enable @typescript-eslint/no-empty-object-type */
}

type Artifacts = ArtifactMap & ArtifactsMap;

/** The `viem` object of a Hardhat 3 network connection, or of Hardhat 2. */
export interface HardhatViem<Wallet extends ViemWallet = ViemWallet> {
  getPublicClient(): Promise<ViemClient>;
  getWalletClients(): Promise<Wallet[]>;
  getWalletClient(address: Address): Promise<ViemWallet>;
  getContractAt(name: never, address: Address): Promise<unknown>;
  deployContract(name: never, args: never, config: never): Promise<unknown>;
}

/** The name of a contract of the project. One that has not been built yet is allowed, and has no types. */
export type ContractName<Built = keyof Artifacts> = Extract<Built, string> | (string & {});

/** The ABI of a contract of the project. */
export type AbiOf<Name> = Name extends keyof Artifacts
  ? Artifacts[Name] extends { abi: infer Found extends Abi }
    ? Found
    : Abi
  : Abi;

/** What Hardhat's `deployContract` takes beside the arguments. */
export interface DeployConfig {
  value?: bigint;
  gas?: bigint;
  gasPrice?: bigint;
  maxFeePerGas?: bigint;
  maxPriorityFeePerGas?: bigint;
  libraries?: Record<string, Address>;
}

type Values<Parameters> = {
  readonly [Index in keyof Parameters]: Parameters[Index] extends { type: "address" }
    ? Address | AddressHolder
    : AbiParameterToPrimitiveType<Parameters[Index] & AbiParameter>;
};

type Trimmed<Name> = Name extends `_${infer Rest}`
  ? Trimmed<Rest>
  : Name extends `${infer Rest}_`
    ? Trimmed<Rest>
    : Name;

type OwnerOptional<Parameters> = Parameters extends [
  ...infer Leading,
  { type: "address"; name: infer Name extends string },
]
  ? Trimmed<Lowercase<Name>> extends "governance" | "owner"
    ? Values<Parameters> | Values<Leading>
    : Values<Parameters>
  : Values<Parameters>;

type ArgsAfter<ContractAbi extends Abi, Leading extends unknown[]> = Abi extends ContractAbi
  ? readonly unknown[]
  : Readonly<Extract<ContractAbi[number], { type: "constructor" }>["inputs"]> extends readonly [
        ...Leading,
        ...infer Rest,
      ]
    ? OwnerOptional<Rest>
    : never;

type DeployParameters<Args> = readonly [] extends Args
  ? [args?: Args, config?: DeployConfig]
  : [args: Args, config?: DeployConfig];

/** What `deployModule` takes after the name: the constructor's arguments after Atlas, and a config. */
export type ModuleParameters<Name> = DeployParameters<ArgsAfter<AbiOf<Name>, [{ type: "address" }]>>;

/** What `deploySolver` takes after the name: the constructor's arguments after WETH and Atlas, and a config. */
export type SolverParameters<Name> = DeployParameters<
  ArgsAfter<AbiOf<Name>, [{ type: "address" }, { type: "address" }]>
>;
