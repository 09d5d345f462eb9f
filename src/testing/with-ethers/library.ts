import { BaseContract, type ContractFactory, Interface, type JsonRpcApiProvider, type Signer, Wallet } from "ethers";
import { createClient } from "../../adapters/ethers/client";
import { isSigner } from "../../adapters/ethers/context";
import { ethersReceipt } from "../../adapters/ethers/receipt";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { signingAccount } from "../../adapters/ethers/signing-account";
import { AtlasError } from "../../base/errors";
import type { Abi } from "../../core/contract";
import { endsInOwner } from "../../protocol/owner-parameter";
import type { TestAccount } from "../accounts";
import type { Library, UserContract } from "../library";
import type { FactoryLike, HardhatEthers } from "./hardhat-types";

// Hardhat 2's ethers is a proxy that takes a stack trace for each read of a property, which is slower than a request.
const libraries = new WeakMap<HardhatEthers, Library>();
const interfaces = new WeakMap<Abi, Interface>();

/** Hardhat's ethers object as the fixture's library. */
export async function ethersLibrary(ethers: HardhatEthers): Promise<Library> {
  const known = libraries.get(ethers);
  if (known) return known;
  if (typeof ethers?.getSigners !== "function" || typeof ethers.provider?.send !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "atlasFixture needs Hardhat's ethers object, which is not the ethers package.",
      'Use import { ethers } from "hardhat", or on Hardhat 3, const { ethers } = await network.create(). ' +
        "For viem, import atlasFixture from hardhat-atlas/viem/testing.",
    );
  }
  const provider = ethers.provider as JsonRpcApiProvider;
  await noteInProcess(provider);
  const library: Library = {
    rpc: ethersRpc(provider),
    getSigners: () => ethers.getSigners(),
    isSigner: (value): value is Signer => isSigner(value as Signer),
    toAccount: (signer) => signingAccount(signer as Signer) as Promise<TestAccount>,
    toSigner: ({ privateKey }) => new Wallet(privateKey, provider),
    toClient: (deployment, signer) => createClient(signer as Signer, deployment),
    async toContract({ address, abi, hash }, signer) {
      if (!interfaces.has(abi)) interfaces.set(abi, new Interface(abi));
      const deployment = hash === undefined ? null : await provider.getTransaction(hash);
      return new BaseContract(address, interfaces.get(abi)!, signer as Signer, deployment);
    },
    toReceipt: (receipt) => ethersReceipt(provider, receipt),
    abiOf,
    deploy: (signer, leading, [factory, ...args]) =>
      deploy(factory as FactoryLike, signer as Signer, [...leading, ...args]),
  };
  libraries.set(ethers, library);
  return library;
}

/** Has the chain layer skip its retries and nonce reads on Hardhat 3's in-process chain. It must come before any use. */
async function noteInProcess(provider: JsonRpcApiProvider): Promise<void> {
  // Hardhat 2's provider names its network, and any other provider is of a node.
  if (provider.constructor.name !== "HardhatEthersProvider" || "_networkName" in provider) return;
  const inProcess: unknown = await provider.send("atlas_inProcess", []).catch(() => false);
  ethersRpc(provider, { inProcess: inProcess === true });
}

function abiOf(contract: unknown): Abi | undefined {
  const json = (contract as Partial<BaseContract> | undefined)?.interface?.formatJson();
  return json === undefined ? undefined : (JSON.parse(json) as Abi);
}

async function deploy(factory: FactoryLike, signer: Signer, args: unknown[]): Promise<UserContract> {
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
  const contract = await (await connected.deploy(...complete)).waitForDeployment();
  const connect = (other?: object): BaseContract => (other ? contract.connect(other as Signer) : contract);
  return { address: await contract.getAddress(), args, connect };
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
