import factoryBuild from "@uniswap/v3-core/artifacts/contracts/UniswapV3Factory.sol/UniswapV3Factory.json";
import poolBuild from "@uniswap/v3-core/artifacts/contracts/UniswapV3Pool.sol/UniswapV3Pool.json";
import { type AddressLike, Contract, resolveAddress } from "ethers";
import type { AtlasFixture } from "../../src/testing";
import { V3Depositor__factory } from "../../typechain-types";
import { deployBuild, type Reserve, sortReserves, squareRoot } from "./pool-parts";
import { provide } from "./provide";
import { realJson } from "./real";

export type Position = readonly [lower: number, upper: number, liquidity: bigint];

const MAX_TICK = 887_272;

/** Uniswap V3's published bytecode, with the 0.01% tier enabled as on the public chains. */
export async function deployUniswapV3(atlas: AtlasFixture) {
  const { governance } = atlas.accounts;
  const factory = await deployBuild(governance, factoryBuild);
  await factory.enableFeeAmount(100, 1);

  /** Uniswap's own `SwapRouter`. */
  function deploySwapRouter() {
    const build = realJson("@uniswap/v3-periphery", "artifacts/contracts/SwapRouter.sol/SwapRouter.json");
    return deployBuild(governance, build, factory.target, atlas.weth.target);
  }
  return { factory, deploySwapRouter, ...(await v3Pools(atlas, factory)) };
}

/** Creates and fills the pools of a factory like Uniswap V3's. Each token is WETH or mintable. */
export async function v3Pools({ accounts: { governance }, weth }: AtlasFixture, factory: Contract) {
  const depositor = await new V3Depositor__factory(governance).deploy();
  const funded = new Set<string>();

  /** The price is one unless `sqrtPriceX96` says otherwise. */
  async function deployPool(
    a: AddressLike,
    b: AddressLike,
    fee: number,
    positions: Position[],
    sqrtPriceX96 = 2n ** 96n,
  ) {
    for (const token of [await resolveAddress(a), await resolveAddress(b)].filter((token) => !funded.has(token))) {
      await provide(weth, token, await depositor.getAddress(), 10n ** 24n);
      funded.add(token);
    }
    await factory.createPool(a, b, fee);
    const pool = new Contract(await factory.getPool(a, b, fee), poolBuild.abi, governance);
    await pool.initialize(sqrtPriceX96);
    for (const position of positions) await depositor.deposit(pool, ...position);
    return pool;
  }

  /** A pool with one position over all prices, which holds about these amounts. */
  async function deployFullRange(a: Reserve, b: Reserve, fee: number) {
    const [[token0, amount0], [token1, amount1]] = await sortReserves([a, b]);
    await provide(weth, token0, await depositor.getAddress(), amount0);
    await provide(weth, token1, await depositor.getAddress(), amount1);
    const edge = MAX_TICK - (MAX_TICK % Number(await factory.feeAmountTickSpacing(fee)));
    const position = [-edge, edge, squareRoot(amount0 * amount1)] as const;
    return deployPool(token0, token1, fee, [position], squareRoot((amount1 << 192n) / amount0));
  }
  return { deployPool, deployFullRange, depositor };
}
