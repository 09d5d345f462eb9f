import { toQuantity } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { call } from "../chain/call";
import { mineBlock, setCode } from "../chain/dev-node";
import { type ForkPoint, nextBaseFee, prepareFork } from "../chain/fork";
import type { Account, Rpc } from "../chain/ports";
import { getBlockNumber, getCode } from "../chain/reads";
import { findDeployment } from "../core/connect/connect";
import type { CoreContext, Deployment } from "../core/context";
import { deployContract } from "../core/contract";
import { deployRuntime } from "../core/deploy/deploy";
import type { DeployOptions } from "../core/deploy/plan";
import { abi as sorterAbi } from "../generated/abi/Sorter";
import { abi as wethAbi } from "../generated/abi/TestWETH";
import { creationCode as sorterCode } from "../generated/bytecode/Sorter";
import { creationCode as wethCode } from "../generated/bytecode/TestWETH";
import type { AtlasAddresses } from "../protocol/address-book";
import type { RuntimeDefaults } from "../protocol/deployment-answer";
import { encodeCall } from "../protocol/encoding";
import {
  type Accounts,
  clearDelegations,
  newAccount,
  newFundedAccount,
  type TestAccount,
  useAccountsOfBlock,
} from "./accounts";
import { findDefaults, findExisting, warnOfNoAtlas } from "./existing";
import type { Library } from "./library";
import { withDefaults } from "./runtime-options";

/** Atlas and WETH on a development network. */
export interface Runtime {
  readonly library: Library;
  readonly rpc: Rpc;
  readonly context: CoreContext<Required<AtlasAddresses>>;
  /** The network's accounts as the library gives them. The first three are `accounts`. */
  readonly signers: readonly object[];
  readonly accounts: Accounts<TestAccount>;
  weth: string;
  /** An address that was given code last of all, and so loses it first in a revert or a reset. */
  readonly marker: string;
  /** Whether Atlas was on the chain already. */
  readonly isExisting: boolean;
  /** What the Hardhat config says of a new runtime. */
  readonly defaults: RuntimeDefaults;
}

/** Where Hardhat's own chain starts: 1 gwei. */
const LOCAL_BASE_FEE = 10n ** 9n;

/** Takes the Atlas and WETH that are on the chain, and deploys what is missing. With `isOwn`, it deploys both. */
export async function startRuntime(library: Library, options: DeployOptions, isOwn: boolean): Promise<Runtime> {
  const { rpc } = library;
  const signers = await library.getSigners();
  if (signers.length < 3) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `atlasFixture needs three accounts, for governance, user and bundler, and this network has ${signers.length}.`,
      "Give the network more accounts in the Hardhat config, or run the tests on the Hardhat network.",
    );
  }
  const everyone = await Promise.all(signers.map((signer) => library.toAccount(signer)));
  const [governance, user, bundler] = everyone;
  const fork = await settleFork(rpc, everyone);
  const { defaults = {}, ...existing } = await (isOwn ? findDefaults(rpc) : findExisting(rpc, fork));
  if (fork && !isOwn && !existing.addresses) warnOfNoAtlas(fork);
  if (fork || existing.addresses) useAccountsOfBlock(rpc, await getBlockNumber(rpc));

  // An account of its own, so that the nonces and balances of the test's accounts stay as they were.
  const deployer = await newFundedAccount(rpc);
  const surchargeRecipient = options.surchargeRecipient ?? governance.address;
  const deployment = existing.addresses
    ? await connectWithSorter(rpc, deployer, existing.addresses)
    : await deployRuntime(rpc, deployer, { ...withDefaults(options, defaults), surchargeRecipient });
  const weth = (await workingWeth(rpc, deployer, existing.weth)) ?? (await deployWeth(rpc));
  const marker = newAccount(rpc).address;
  await setCode(rpc, marker, "0x00");
  const context = { ...deployment, rpc };
  const accounts = { governance, user, bundler };
  const isExisting = existing.addresses !== undefined;
  return { library, rpc, context, signers, accounts, weth, marker, isExisting, defaults };
}

/** Deploys a wrapped ether for tests, and gives its address. */
export async function deployWeth(rpc: Rpc): Promise<string> {
  return (await deployContract(rpc, await newFundedAccount(rpc), { abi: wethAbi, creationCode: wethCode })).address;
}

/** Whether a runtime has outlived every revert and reset since it was started. */
export async function isStillDeployed({ rpc, marker }: Runtime): Promise<boolean> {
  return (await getCode(rpc, marker)) !== "0x";
}

/** Runs an action if the runtime is still on the chain. A bond sent to an address that has lost its code would succeed. */
export async function whileDeployed<Value>(runtime: Runtime, action: () => Promise<Value>): Promise<Value> {
  if (await isStillDeployed(runtime)) return action();
  throw new AtlasError(
    "ATLAS_NOT_FOUND",
    "This fixture's Atlas is gone: the network was reset, or reverted to a snapshot from before it.",
    "Call atlasFixture again, for example inside the function that you give to loadFixture.",
  );
}

async function settleFork(rpc: Rpc, accounts: Account[]): Promise<ForkPoint | undefined> {
  const node = { send: (method: string, params: unknown[]) => rpc.request(method, params) };
  const fork = await prepareFork(node);
  if (!fork) return undefined;
  await clearDelegations(
    rpc,
    accounts.map(({ address }) => address),
  );
  // A solver's liability grows with the fee, so bonds and budgets that suffice locally would fall short at a high one.
  if ((await nextBaseFee(node)) > LOCAL_BASE_FEE) {
    await rpc.request("hardhat_setNextBlockBaseFeePerGas", [toQuantity(LOCAL_BASE_FEE)]);
    await mineBlock(rpc);
  }
  return fork;
}

// A Sorter holds no state and has no privilege, so ours serves an Atlas whose own is unknown.
async function connectWithSorter(
  rpc: Rpc,
  deployer: Account,
  addresses: AtlasAddresses,
): Promise<Deployment<Required<AtlasAddresses>>> {
  const code = { abi: sorterAbi, creationCode: sorterCode };
  const sorter = addresses.sorter ?? (await deployContract(rpc, deployer, code, [addresses.atlas])).address;
  return (await findDeployment(rpc, { ...addresses, sorter })) as Deployment<Required<AtlasAddresses>>;
}

// On a lasting node, an earlier run may have put a test token in its place.
async function workingWeth(rpc: Rpc, deployer: Account, address?: string): Promise<string | undefined> {
  if (address === undefined || (await getCode(rpc, address)) === "0x") return undefined;
  const deposit = { from: deployer.address, to: address, data: encodeCall("deposit()"), value: 1n };
  return (await call(rpc, deposit)).reverted ? undefined : address;
}
