// Aerodrome and Curve publish no code on npm. test/contracts/routing/PoolStandIns.sol has what stands in for it.
import { resolveAddress } from "ethers";
import type { AtlasFixture } from "../../src/testing";
import {
  AerodromeFactoryStandIn__factory,
  AerodromePoolStandIn__factory,
  CurvePoolStandIn__factory,
} from "../../typechain-types";
import { type Reserve, sortReserves } from "./pool-parts";
import { provide } from "./provide";

/** How Curve names the native coin. */
export const CURVE_NATIVE = "0xEeeeeEeeeEeEeeEeEeEeeEEEeeeeEeeeeeeeEEeE";

export async function deployAerodrome({ accounts: { governance }, weth }: AtlasFixture) {
  const factory = await new AerodromeFactoryStandIn__factory(governance).deploy();

  async function deployPool(a: Reserve, b: Reserve, stable: boolean) {
    const reserves = await sortReserves([a, b]);
    await factory.createPool(reserves[0][0], reserves[1][0], stable);
    const address = await factory.getPool(a[0], b[0], stable);
    for (const [token, amount] of reserves) await provide(weth, token, address, amount);
    const pool = AerodromePoolStandIn__factory.connect(address, governance);
    await pool.sync();
    return pool;
  }
  return { factory, deployPool };
}

/** A stable pool with these coins, in this order. */
export async function deployCurvePool({ accounts: { governance }, weth }: AtlasFixture, ...reserves: Reserve[]) {
  const coins = await Promise.all(reserves.map(async ([token]) => resolveAddress(token)));
  const amounts = reserves.map(([, amount]) => amount);
  const value = amounts[coins.indexOf(CURVE_NATIVE)] ?? 0n;
  const pool = await new CurvePoolStandIn__factory(governance).deploy(coins, amounts, { value });
  for (const [index, coin] of coins.entries()) {
    if (coin !== CURVE_NATIVE) await provide(weth, coin, await pool.getAddress(), amounts[index]);
  }
  return pool;
}
