import { parseUnits, type Signer, toQuantity, type Wallet } from "ethers";
import { Sorter__factory, type TestWETH, TestWETH__factory } from "../generated";
import type { RuntimeDefaults } from "../protocol/deployment-answer";
import { type AtlasAddresses, type AtlasClient, connectAtlas, deployAtlas, type DeployOptions } from "../sdk";
import { ethersRpc } from "../adapters/ethers/rpc";
import { call } from "../chain/call";
import { getBlockNumber } from "../chain/reads";
import { type ForkPoint, nextBaseFee, prepareFork } from "../chain/fork";
import { clearDelegations, type DevProvider, fund, newAccount, useAccountsOfBlock } from "./accounts";
import { findDefaults, findExisting, warnOfNoAtlas } from "./existing";
import { withDefaults } from "./runtime-options";

/** Atlas and WETH on a development network. */
export interface Runtime {
  client: AtlasClient<Required<AtlasAddresses>>;
  weth: TestWETH;
  /** An address that was given code last of all, and so loses it first in a revert or a reset. */
  marker: string;
  /** Whether Atlas was on the chain already. */
  isExisting: boolean;
  /** What the Hardhat config says of a new runtime. */
  defaults: RuntimeDefaults;
}

/** Where Hardhat's own chain starts. */
const LOCAL_BASE_FEE = parseUnits("1", "gwei");

/** Takes the Atlas and WETH that are on the chain, and deploys what is missing. With `isOwn`, it deploys both. */
export async function startRuntime(
  provider: DevProvider,
  signers: Signer[],
  options: DeployOptions,
  isOwn: boolean,
): Promise<Runtime> {
  const fork = await settleFork(provider, signers);
  const { defaults = {}, ...existing } = await (isOwn ? findDefaults(provider) : findExisting(provider, fork));
  if (fork && !isOwn && !existing.addresses) warnOfNoAtlas(fork);
  if (fork || existing.addresses) useAccountsOfBlock(provider, await getBlockNumber(ethersRpc(provider)));

  const deployer = await newDeployer(provider);
  const surchargeRecipient = options.surchargeRecipient ?? signers[0];
  const client = existing.addresses
    ? await connectWithSorter(deployer, existing.addresses)
    : await deployAtlas(deployer, { ...withDefaults(options, defaults), surchargeRecipient });
  const weth = (await workingWeth(deployer, existing.weth)) ?? (await deployWeth(provider));
  const marker = newAccount(provider).address;
  await provider.send("hardhat_setCode", [marker, "0x00"]);
  return { client, weth, marker, isExisting: existing.addresses !== undefined, defaults };
}

/** Deploys a wrapped ether for tests. */
export async function deployWeth(provider: DevProvider): Promise<TestWETH> {
  return (await new TestWETH__factory(await newDeployer(provider)).deploy()).waitForDeployment();
}

/** Whether a runtime has outlived every revert and reset since it was started. */
export async function isStillDeployed(provider: DevProvider, { marker }: Runtime): Promise<boolean> {
  return (await provider.send("eth_getCode", [marker, "latest"])) !== "0x";
}

// An account of its own, so that the nonces and balances of the test's accounts stay as they were.
async function newDeployer(provider: DevProvider): Promise<Wallet> {
  const deployer = newAccount(provider);
  await fund(provider, deployer.address);
  return deployer;
}

async function settleFork(provider: DevProvider, signers: Signer[]): Promise<ForkPoint | undefined> {
  const fork = await prepareFork(provider);
  if (!fork) return undefined;
  await clearDelegations(provider, await Promise.all(signers.map((signer) => signer.getAddress())));
  // A solver's liability grows with the fee, so bonds and budgets that suffice locally would fall short at a high one.
  if ((await nextBaseFee(provider)) > LOCAL_BASE_FEE) {
    await provider.send("hardhat_setNextBlockBaseFeePerGas", [toQuantity(LOCAL_BASE_FEE)]);
    await provider.send("evm_mine", []);
  }
  return fork;
}

// A Sorter holds no state and has no privilege, so ours serves an Atlas whose own is unknown.
async function connectWithSorter(deployer: Wallet, addresses: AtlasAddresses): Promise<Runtime["client"]> {
  const deploy = async (): Promise<string> =>
    (await (await new Sorter__factory(deployer).deploy(addresses.atlas)).waitForDeployment()).getAddress();
  const sorter = addresses.sorter ?? (await deploy());
  return (await connectAtlas(deployer, { ...addresses, sorter })) as Runtime["client"];
}

// On a lasting node, an earlier run may have put a test token in its place.
async function workingWeth(deployer: Wallet, address?: string): Promise<TestWETH | undefined> {
  if (address === undefined || (await deployer.provider!.getCode(address)) === "0x") return undefined;
  const weth = TestWETH__factory.connect(address, deployer);
  const deposit = {
    from: deployer.address,
    to: address,
    data: weth.interface.encodeFunctionData("deposit"),
    value: 1n,
  };
  return (await call(ethersRpc(deployer.provider!), deposit)).reverted ? undefined : weth;
}
