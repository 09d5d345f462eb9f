import { AbiCoder, type AddressLike, Contract, ContractFactory, getCreateAddress, ZeroAddress } from "ethers";
import { network } from "hardhat";
import type { AtlasFixture } from "../../src/testing";
import { BalancerV3Parts__factory } from "../../typechain-types";
import { compileReal } from "./compile-real";
import { deployBuild, fundAndApprove, sortReserves } from "./pool-parts";
import { provide } from "./provide";
import { realJson } from "./real";

/** A token, its balance, and its weight in percent. */
export type Weighted = readonly [token: AddressLike, amount: bigint, weight: number];

/** 0.3%. */
const FEE = 3n * 10n ** 15n;

async function columns(reserves: Weighted[]) {
  const sorted = await sortReserves(reserves);
  const weights = sorted.map(([, , weight]) => BigInt(weight) * 10n ** 16n);
  return { tokens: sorted.map(([token]) => token), amounts: sorted.map(([, amount]) => amount), weights };
}

/** Balancer V2's published vault and weighted pools. */
export async function deployBalancerV2(atlas: AtlasFixture) {
  const { governance } = atlas.accounts;
  const deploy = (task: string, name: string, ...args: unknown[]) =>
    deployBuild(
      governance,
      realJson("@balancer-labs/v2-deployments", "dist/tasks", task, `artifact/${name}.json`),
      ...args,
    );
  const authorizer = await deploy("20210418-authorizer", "Authorizer", governance);
  const vault = await deploy("20210418-vault", "Vault", authorizer, atlas.weth, 0, 0);
  const half = 5n * 10n ** 17n;
  const fees = await deploy(
    "20220725-protocol-fee-percentages-provider",
    "ProtocolFeePercentagesProvider",
    vault,
    half,
    half,
  );
  const factory = await deploy("20230206-weighted-pool-v3", "WeightedPoolFactory", vault, fees, "f", "p");

  /** Returns the pool's address. */
  async function deployPool(...reserves: Weighted[]): Promise<string> {
    const { tokens, amounts, weights } = await columns(reserves);
    const args = ["Pool", "POOL", tokens, weights, tokens.map(() => ZeroAddress), FEE, ZeroAddress];
    const pool: string = await factory.create.staticCall(...args);
    await factory.create(...args);
    for (const [index, token] of tokens.entries()) await fundAndApprove(atlas, token, vault, amounts[index]);
    const id = await new Contract(pool, ["function getPoolId() view returns (bytes32)"], governance).getPoolId();
    const firstJoin = AbiCoder.defaultAbiCoder().encode(["uint256", "uint256[]"], [0, amounts]);
    await vault.joinPool(id, governance, governance, [tokens, amounts, firstJoin, false]);
    return pool;
  }
  return { vault, deployPool };
}

/** Balancer V3's vault, its extension and its weighted pools, compiled from their published sources. */
export async function deployBalancerV3({ accounts: { governance }, weth }: AtlasFixture) {
  const { Vault, VaultExtension, WeightedPool } = compileReal({
    Vault: "@balancer-labs/v3-vault/contracts/Vault.sol",
    VaultExtension: "@balancer-labs/v3-vault/contracts/VaultExtension.sol",
    WeightedPool: "@balancer-labs/v3-pool-weighted/contracts/WeightedPool.sol",
  });
  // Addresses that no transaction will take, and that differ for each deployment.
  const nonce = await governance.getNonce();
  let count = 0;
  const nextAddress = () => getCreateAddress({ from: governance.address, nonce: nonce + ++count * 1e9 });
  const [vaultAddress, extension] = [nextAddress(), nextAddress()];
  const parts = await new BalancerV3Parts__factory(governance).deploy(vaultAddress);

  /** Runs a constructor as the code of `to`, which gets round the limit on a contract's size. */
  async function install(to: string, { abi, bytecode }: typeof Vault, ...args: unknown[]): Promise<void> {
    const { data } = await new ContractFactory(abi, bytecode).getDeployTransaction(...args);
    await network.provider.send("hardhat_setCode", [to, data]);
    const code = await governance.call({ to });
    await governance.sendTransaction({ to });
    await network.provider.send("hardhat_setCode", [to, code]);
  }
  await install(extension, VaultExtension, vaultAddress, parts);
  await install(vaultAddress, Vault, extension, parts, parts);
  const vault = new Contract(
    vaultAddress,
    VaultExtension.abi.filter(({ type }) => type === "function"),
    governance,
  );

  /** Returns the pool's address. */
  async function deployPool(...reserves: Weighted[]): Promise<string> {
    const { tokens, amounts, weights } = await columns(reserves);
    const settings = ["Pool", "POOL", tokens.length, weights, "1", tokens.map(() => 10n ** 6n)];
    const pool = nextAddress();
    await install(pool, WeightedPool, settings, vault);
    const plain = tokens.map((token) => [token, 0, ZeroAddress, false]);
    const noRoles = [ZeroAddress, ZeroAddress, ZeroAddress];
    await vault.registerPool(pool, plain, FEE, 0, false, noRoles, ZeroAddress, [false, false, false, false]);
    for (const [index, token] of tokens.entries()) await provide(weth, token, await parts.getAddress(), amounts[index]);
    await parts.seed(pool, tokens, amounts);
    return pool;
  }
  return { vault, deployPool };
}
