import { type Abi as ViemAbi, createWalletClient, custom, getAddress, zeroAddress } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { viemAccount, type ViemSigner, type ViemWallet } from "../../adapters/viem/account";
import { createClient, viemReceipt } from "../../adapters/viem/client";
import { viemContract } from "../../adapters/viem/contracts";
import { type ViemClient, viemRpc } from "../../adapters/viem/rpc";
import { AtlasError } from "../../base/errors";
import { check, object, rule } from "../../base/input";
import { echo } from "../../base/text";
import { nodeAccount } from "../../chain/node-account";
import { HARDHAT_TIMEOUT_MS } from "../../chain/rpc";
import { type Abi, constructorParameters } from "../../core/contract";
import { type AddressLike, toAddress } from "../../core/input";
import { endsInOwner } from "../../protocol/owner-parameter";
import { assertKnown } from "../bid";
import type { Library, UserContract } from "../library";
import type { HardhatViem } from "./hardhat-types";

const CONFIG_KEYS = ["value", "gas", "gasPrice", "maxFeePerGas", "maxPriorityFeePerGas", "libraries"];
const NAME = rule<string>(
  "a contract's name",
  'Write it as for viem.deployContract: "MyContract".',
  (value) => typeof value === "string",
);
const ARGS = rule<unknown[]>("a list", "Put the constructor's arguments in square brackets.", Array.isArray);
const POLLING_MS = 50;

// Each call of getPublicClient makes a new client, and fixtures are shared by those who share one.
const libraries = new WeakMap<HardhatViem, Promise<Library>>();

/** Hardhat's viem object as the fixture's library. */
export function viemLibrary(viem: HardhatViem): Promise<Library> {
  if (typeof viem?.getWalletClients !== "function" || typeof viem.getPublicClient !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "atlasFixture needs Hardhat's viem object, which is not the viem package or one of its clients.",
      'Use const { viem } = await network.create(), or on Hardhat 2, import { viem } from "hardhat". ' +
        "For ethers, import atlasFixture from hardhat-atlas/testing.",
    );
  }
  if (!libraries.has(viem)) {
    const library = createLibrary(viem);
    libraries.set(viem, library);
    // A node that was down may be up for the next test.
    library.catch(() => libraries.delete(viem));
  }
  return libraries.get(viem)!;
}

async function createLibrary(viem: HardhatViem): Promise<Library> {
  const publicClient = await viem.getPublicClient();
  // Hardhat's provider itself: viem would wrap the plugin's errors in its own, and costs time on each request.
  const provider = { request: publicClient.transport.request as (call: object) => Promise<unknown> };
  const inProcess = (await provider.request({ method: "atlas_inProcess", params: [] }).catch(() => false)) === true;
  const rpc = viemRpc(publicClient, { provider, inProcess, timeoutMs: HARDHAT_TIMEOUT_MS });
  // Hardhat gives addresses in lower case, and a test compares them with those that contracts and results give.
  const signers = await Promise.all(
    (await viem.getWalletClients()).map(({ account }) => viem.getWalletClient(getAddress(account!.address))),
  );
  const addresses = new Set<string>(signers.map(({ account }) => account!.address));

  return {
    rpc,
    getSigners: () => Promise.resolve(signers),
    isSigner,
    toAccount(signer) {
      const account = viemAccount(isSigner(signer) ? signer : undefined, publicClient);
      const isOfNode = account.kind === "wallet" && addresses.has(account.address);
      return Promise.resolve(isOfNode ? nodeAccount(rpc, account.address) : account);
    },
    toSigner: ({ privateKey }) =>
      createWalletClient({
        account: privateKeyToAccount(privateKey),
        chain: publicClient.chain,
        transport: custom(provider, { retryCount: 0 }),
        pollingInterval: POLLING_MS,
        cacheTime: 0,
      }),
    toClient: (deployment, signer) => createClient(publicClient, signer as ViemSigner, deployment),
    toContract: ({ address, abi }, signer) =>
      Promise.resolve(viemContract(publicClient, signer as ViemSigner, address, abi as ViemAbi)),
    toReceipt: (receipt) => Promise.resolve(viemReceipt(publicClient, receipt)),
    abiOf,
    deploy: (signer, leading, given) => deploy(viem, publicClient, signer as ViemWallet, leading, given),
  };
}

function isSigner(value: unknown): value is ViemSigner {
  const { type, transport, account } = Object(value) as { type?: unknown; transport?: unknown; account?: unknown };
  return type === "local" || Boolean(transport && account);
}

function abiOf(contract: unknown): Abi | undefined {
  const { abi } = Object(contract) as { abi?: unknown };
  return Array.isArray(abi) ? (abi as Abi) : undefined;
}

async function deploy(
  viem: HardhatViem,
  publicClient: ViemClient,
  wallet: ViemWallet,
  leading: readonly string[],
  given: readonly unknown[],
): Promise<UserContract> {
  const name = check(NAME, given[0], "The first argument");
  const args = check(ARGS, given[1] ?? [], "The second argument");
  const config = check(object, given[2] ?? {}, "The third argument");
  assertKnown(Object.keys(config), CONFIG_KEYS, "an option of a deployment");

  const abi = abiOf(await viem.getContractAt(name as never, zeroAddress))!;
  const values = await constructorValues(name, abi, leading, args, wallet);
  const client = { public: publicClient, wallet };
  const deployed = await viem.deployContract(name as never, values as never, { ...config, client } as never);
  const address = await toAddress(deployed as AddressLike, "The contract");
  const connect = (signer: object = wallet): unknown =>
    viemContract(publicClient, signer as ViemSigner, address, abi as ViemAbi);
  return { address, args, connect };
}

async function constructorValues(
  name: string,
  abi: Abi,
  leading: readonly string[],
  args: readonly unknown[],
  deployer: ViemWallet,
): Promise<unknown[]> {
  const parameters = constructorParameters(abi);
  const values: unknown[] = [...leading, ...args];
  const last = parameters.length - 1;
  if (endsInOwner(parameters) && values.length >= last) values[last] ??= deployer;
  // viem would drop the arguments of a contract that has no constructor.
  if (values.length !== parameters.length) {
    const filled = leading.length === 1 ? "Atlas's address" : "the addresses of WETH and Atlas";
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `The constructor of ${echo(name)} takes ${parameters.length} arguments, and with ${filled} it was given ${values.length}.`,
      `It must take ${filled} first. Pass the arguments that follow.`,
    );
  }
  return Promise.all(
    parameters.map(async ({ type, name: label }, index) =>
      type === "address"
        ? await toAddress(values[index] as AddressLike, label || `Argument ${index + 1}`)
        : values[index],
    ),
  );
}
