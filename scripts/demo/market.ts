import { parseEther, parseUnits } from "ethers";
import type { AtlasFixture } from "../../src/testing";
import { REAL_PACKAGES } from "../../test/support/real";
import { deployUniswapV3 } from "../../test/support/uniswap-v3";

/** In the unit of the feed. */
export const price = (amount: number): bigint => parseUnits(`${amount}`, 8);
/** In the unit of the debt token. */
export const dollars = (amount: number): bigint => parseUnits(`${amount}`, 6);

/** A lending market with its pools. */
export interface DemoMarket {
  aave: Awaited<ReturnType<AtlasFixture["deployAave"]>>;
  uniswap: Awaited<ReturnType<typeof deployUniswapV3>>;
  /** Opens a position of so many WETH that owes so many dollars, and gives its borrower. */
  open: (ether: number, debt: number) => Promise<string>;
  /** What a liquidation bot needs to know. */
  variables: Record<string, string>;
}

/**
 * Real Aave on an SVR feed at 2,000, and two real Uniswap V3 pools. A market moves before its oracle does, so the pools
 * are at 1,800 already.
 */
export async function setUpMarket(atlas: AtlasFixture, feed: string): Promise<DemoMarket> {
  process.env.ATLAS_PACKAGES_PATH ??= REAL_PACKAGES;
  const aave = await atlas.deployAave({ feed });
  const uniswap = await deployUniswapV3(atlas);
  for (const fee of [500, 100]) {
    await uniswap.deployFullRange([atlas.weth, parseEther("4000")], [aave.debt, dollars(7_200_000)], fee);
  }
  const open = (ether: number, debt: number): Promise<string> =>
    aave.openPosition({ collateral: parseEther(`${ether}`), debt: dollars(debt) });
  const variables = { MARKET: aave.address, V3_FACTORIES: await uniswap.factory.getAddress() };
  return { aave, uniswap, open, variables };
}
