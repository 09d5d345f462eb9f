import { expect } from "chai";
import { toBeHex } from "ethers";
import { ethers } from "hardhat";
import { createRouter, encodeRoute } from "../../src/solver";
import type { Hop, Pool } from "../../src/markets/types";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import {
  ClaimingPool__factory,
  MintingAdapter__factory,
  type RouteRunner,
  RouteRunner__factory,
} from "../../typechain-types";

describe("SwapRoute", () => {
  let atlas: AtlasFixture, runner: RouteRunner, a: string, b: string, tripler: Pool;

  before(async () => {
    atlas = await atlasFixture(ethers);
    runner = await new RouteRunner__factory(atlas.accounts.user).deploy();
    const tokens = [await atlas.deployToken(), await atlas.deployToken()];
    for (const token of tokens) await token.mint(runner, 1_000_000);
    [a, b] = tokens.map(({ target }) => `${target}`);
    const adapter = await new MintingAdapter__factory(atlas.accounts.user).deploy();
    tripler = { kind: "adapter", address: `${adapter.target}`, data: toBeHex(3, 32) };
  });

  const through = (pool: Pool) => encodeRoute({ hops: [{ pool, tokenOut: b } as Hop] });
  async function claiming(token: string, amount: number, times: number) {
    const pool = await new ClaimingPool__factory(atlas.accounts.user).deploy(token, amount, times);
    return { pool, route: through({ kind: "uniswap-v3", address: `${pool.target}`, fee: 0 }) };
  }

  it("carries out a custom source's quote through its adapter", async () => {
    const router = createRouter({
      provider: ethers.provider,
      weth: a,
      sources: [{ name: "tripler", quote: ({ amountIn }) => [{ amountOut: 3n * amountIn, gas: 1n, pool: tripler }] }],
      timeoutMs: 600_000,
    });
    const route = (await router.route({ tokenIn: a, tokenOut: b, amountIn: 100n }))!;
    expect(await runner.run.staticCall(encodeRoute(route), a, 100, b, route.amountOut)).to.equal(300);
  });

  it("holds a route to its minimum and its token, whatever the contract already has", async () => {
    const route = through(tripler);
    await expect(runner.run(route, a, 100, b, 301))
      .to.be.revertedWithCustomError(runner, "RouteOutputTooLow")
      .withArgs(300, 301);
    await expect(runner.run(route, a, 100, a, 0)).to.be.revertedWithCustomError(runner, "RouteEndsElsewhere");
  });

  it("does not believe what a pool says it paid", async () => {
    const { route } = await claiming(a, 100, 1);
    await expect(runner.run(route, a, 100, b, 1)).to.be.revertedWithCustomError(runner, "RouteOutputTooLow");
  });

  it("pays a pool no more than the input, in no other token, and not twice", async () => {
    for (const { route } of [await claiming(a, 101, 1), await claiming(b, 100, 1), await claiming(a, 100, 2)]) {
      await expect(runner.run(route, a, 100, b, 0)).to.be.revertedWithCustomError(runner, "RoutePaymentNotDue");
    }
  });

  it("pays no callback outside a swap, even from a pool that left its claim unused", async () => {
    const { pool, route } = await claiming(a, 100, 0);
    await runner.run(route, a, 100, b, 0);
    await expect(pool.claim(runner)).to.be.revertedWithCustomError(runner, "RoutePaymentNotDue");
  });
});
