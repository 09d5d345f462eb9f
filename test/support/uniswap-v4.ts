import { ZeroAddress, ZeroHash } from "ethers";
import type { V4PoolKey } from "../../src/markets/types";
import type { AtlasFixture } from "../../src/testing";
import { deployBuild, fundAndApprove, type Reserve, sortReserves, squareRoot } from "./pool-parts";
import { realJson } from "./real";

/** Uniswap V4's published pool manager. */
export async function deployUniswapV4(atlas: AtlasFixture) {
  const { governance } = atlas.accounts;
  const deploy = (name: string, argument: unknown) =>
    deployBuild(governance, realJson("@uniswap/v4-core", `out/${name}.sol/${name}.json`), argument);
  const manager = await deploy("PoolManager", governance);
  const depositor = await deploy("PoolModifyLiquidityTest", manager);

  /** A pool that holds about these amounts if `edge` is the last tick. The zero address is the native coin. */
  async function deployPool(
    a: Reserve,
    b: Reserve,
    { fee = 3_000, tickSpacing = 60, hooks = ZeroAddress, edge = 887_272 } = {},
  ) {
    const [[currency0, amount0], [currency1, amount1]] = await sortReserves([a, b]);
    const key: V4PoolKey = { currency0, currency1, fee, tickSpacing, hooks };
    await manager.initialize(key, squareRoot((amount1 << 192n) / amount0));
    // The manager rounds what it asks for up.
    const [spare0, spare1] = [amount0, amount1].map((amount) => amount + amount / 1_000n);
    if (currency0 !== ZeroAddress) await fundAndApprove(atlas, currency0, depositor, spare0);
    await fundAndApprove(atlas, currency1, depositor, spare1);
    const tick = edge - (edge % tickSpacing);
    const deposit = depositor.getFunction(
      "modifyLiquidity((address,address,uint24,int24,address),(int24,int24,int256,bytes32),bytes)",
    );
    const position = [-tick, tick, squareRoot(amount0 * amount1), ZeroHash];
    await deposit(key, position, "0x", { value: currency0 === ZeroAddress ? spare0 : 0n });
    return key;
  }
  return { manager, deployPool };
}
