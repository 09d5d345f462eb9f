import factoryBuild from "@uniswap/v3-core/artifacts/contracts/UniswapV3Factory.sol/UniswapV3Factory.json";
import poolBuild from "@uniswap/v3-core/artifacts/contracts/UniswapV3Pool.sol/UniswapV3Pool.json";
import { type AddressLike, Contract, ContractFactory, resolveAddress } from "ethers";
import type { AtlasFixture } from "../../src/testing";
import { provide } from "./provide";
import { V3Depositor__factory } from "../../typechain-types";

export type Position = readonly [lower: number, upper: number, liquidity: bigint];

/** Uniswap V3's published bytecode, with the 0.01% tier enabled as on the public chains. */
export async function deployUniswapV3({ accounts: { governance }, weth }: AtlasFixture) {
  const deployed = await new ContractFactory(factoryBuild.abi, factoryBuild.bytecode, governance).deploy();
  const factory = new Contract(await deployed.getAddress(), factoryBuild.abi, governance);
  await factory.enableFeeAmount(100, 1);
  const depositor = await new V3Depositor__factory(governance).deploy();
  const funded = new Set<string>();

  /** Creates a pool of two tokens, each WETH or mintable, at a price of one. */
  async function deployPool(a: AddressLike, b: AddressLike, fee: number, positions: Position[]) {
    for (const token of [await resolveAddress(a), await resolveAddress(b)].filter((token) => !funded.has(token))) {
      await provide(weth, token, await depositor.getAddress(), 10n ** 24n);
      funded.add(token);
    }
    await factory.createPool(a, b, fee);
    const pool = new Contract(await factory.getPool(a, b, fee), poolBuild.abi, governance);
    await pool.initialize(2n ** 96n);
    for (const position of positions) await depositor.deposit(pool, ...position);
    return pool;
  }
  return { factory, deployPool };
}
