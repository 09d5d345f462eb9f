import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { MaxUint256 } from "ethers";
import { ethers } from "hardhat";
import type { TestPool, TestRouter } from "../../src/generated";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { deployUniswapV2 } from "../support/uniswap-v2";

const FUNDS = 10n ** 24n;

/** The same two pools, ours and Uniswap's: dollar against token, and token against WETH. */
async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { governance: trader, user } = atlas.accounts;
  const [dollar, token] = [await atlas.deployToken({ decimals: 6 }), await atlas.deployToken()];
  const uniswap = await deployUniswapV2(atlas);
  const reserves = [
    [
      [dollar, 3_000_000_007n],
      [token, 7n * 10n ** 20n + 1n],
    ],
    [
      [token, 10n ** 21n + 13n],
      [atlas.weth, 10n ** 18n + 3n],
    ],
  ] as const;
  const pools: TestPool[] = [];
  const pairs: TestPool[] = [];
  for (const [a, b] of reserves) {
    pools.push(await atlas.deployPool(a, b));
    pairs.push(await uniswap.deployPair(a, b));
  }
  const routers = [await atlas.deployRouter(...pools), uniswap.router];
  await dollar.mint(trader, FUNDS);
  for (const router of routers) await dollar.approve(router, FUNDS);
  const [there, back] = [
    [dollar, token, atlas.weth],
    [atlas.weth, token, dollar],
  ];
  return { atlas, trader, user, dollar, token, routers, firstPools: [pools[0], pairs[0]], there, back };
}

describe("the test markets", () => {
  it("pay and charge what Uniswap V2 does, in all six swaps", async () => {
    const { atlas, trader, user, dollar, routers, there, back } = await loadFixture(deploy);
    const value = 10n ** 17n + 1n;
    const swaps = [
      (router: TestRouter) => router.swapExactTokensForTokens(123_456_789n, 0n, there, user, MaxUint256),
      (router: TestRouter) => router.swapTokensForExactTokens(value, FUNDS, there, user, MaxUint256),
      (router: TestRouter) => router.swapExactETHForTokens(0n, back, user, MaxUint256, { value }),
      (router: TestRouter) => router.swapExactTokensForETH(1n, 0n, there, user, MaxUint256),
      (router: TestRouter) => router.swapETHForExactTokens(7_654_321n, back, user, MaxUint256, { value }),
      (router: TestRouter) => router.swapTokensForExactETH(1n, FUNDS, there, user, MaxUint256),
    ];
    const holdings = () =>
      Promise.all([
        atlas.balanceOf(trader),
        dollar.balanceOf(trader),
        atlas.balanceOf(user),
        dollar.balanceOf(user),
        atlas.weth.balanceOf(user),
      ]);

    for (const swap of swaps) {
      const changes: bigint[][] = [];
      for (const router of routers) {
        const before = await holdings();
        const receipt = await (await swap(router)).wait();
        before[0] -= receipt!.fee;
        changes.push((await holdings()).map((after, index) => after - before[index]));
      }
      expect(changes[0], String(swap)).to.deep.equal(changes[1]);
      expect(changes[0].filter((change) => change !== 0n)).to.have.length(2);
    }
  });

  it("refuse the quotes and swaps that Uniswap V2 refuses", async () => {
    const { atlas, user, dollar, routers, there, back } = await loadFixture(deploy);

    for (const router of routers) {
      const [, , quote] = await router.getAmountsOut(1_000n, there);
      const [cost] = await router.getAmountsIn(quote, there);
      await expect(router.getAmountsOut(0n, there)).to.be.reverted;
      await expect(router.getAmountsIn(0n, there)).to.be.reverted;
      await expect(router.getAmountsIn(FUNDS, there)).to.be.reverted;
      await expect(router.getAmountsOut(1n, [dollar, atlas.weth])).to.be.reverted;
      await expect(router.swapExactTokensForTokens(1_000n, quote + 1n, there, user, MaxUint256)).to.be.reverted;
      await expect(router.swapTokensForExactTokens(quote, cost - 1n, there, user, MaxUint256)).to.be.reverted;
      await expect(router.swapExactTokensForTokens(1_000n, 0n, there, user, 1n)).to.be.reverted;
      await expect(router.swapExactTokensForTokens(1_000n, 0n, there, atlas.weth, MaxUint256)).to.be.reverted;
      await expect(router.swapExactETHForTokens(0n, back, user, MaxUint256, { value: 1n })).to.be.reverted;
    }
  });

  it("let a direct swap take the quote and not a unit more, as a Uniswap V2 pair does", async () => {
    const { user, dollar, token, routers, firstPools } = await loadFixture(deploy);
    const [, quote] = await routers[1].getAmountsOut(5_000_000n, [dollar, token]);

    for (const pool of firstPools) {
      const first = (await pool.token0()) === (await token.getAddress());
      const take = (amount: bigint) => pool.swap(first ? amount : 0n, first ? 0n : amount, user, "0x");
      await dollar.mint(pool, 5_000_000n);
      await expect(take(quote + 1n)).to.be.reverted;
      await expect(take(quote)).to.changeTokenBalance(token, user, quote);
    }
  });

  it("refuse bad arguments", async () => {
    const { atlas, dollar, token } = await loadFixture(deploy);
    const mistyped = { collateral: token, debt: dollar, feed: token, bonus: 5 };

    await refusal("INVALID_ARGUMENT", () => atlas.deployPool([token, 1n], [token, 1n]));
    await refusal("INVALID_ARGUMENT", () => atlas.deployPool([token, 1n], [dollar, 0n]));
    await refusal("INVALID_ARGUMENT", () => atlas.deployPool([token, 1n], [dollar, 2n ** 112n]));
    await refusal("INVALID_ARGUMENT", () => atlas.deployRouter("pool"));
    await refusal("INVALID_ARGUMENT", () => atlas.deployPriceFeed({ price: -1n }));
    await refusal("INVALID_ARGUMENT", () => atlas.deployLendingMarket(mistyped));
  });

  it("lend until the feed's price falls, across different decimals", async () => {
    const { atlas, trader, user, dollar, token } = await loadFixture(deploy);
    const feed = await atlas.deployPriceFeed({ price: 2_000n * 10n ** 8n });
    const market = await atlas.deployLendingMarket({ collateral: token, debt: dollar, feed });
    await token.mint(user, 10n ** 18n);
    await token.connect(user).approve(market, FUNDS);
    await dollar.approve(market, FUNDS);

    await market.connect(user).borrow(10n ** 18n, 1_600_000_000n);
    await expect(market.liquidate(user)).to.be.revertedWithCustomError(market, "PositionIsHealthy");
    await feed.update(1_920n * 10n ** 8n);

    await expect(market.liquidate(user)).to.changeTokenBalance(token, trader, (1_760n * 10n ** 18n) / 1_920n);
  });
});
