import { expect } from "chai";
import { AbiCoder, dataSlice, toBeHex } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { swapGas } from "../../bench/swaps";
import { createRouter, encodeRoute, RouteExecutor__factory } from "../../src/solver";
import type { Hop, Pool } from "../../src/markets/types";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import {
  ClaimingPool__factory,
  LibraryRouteRunner__factory,
  MintingAdapter__factory,
  type RouteRunner,
  RouteRunner__factory,
  V3RouteRunner__factory,
} from "../../typechain-types";
import { refusal } from "../support/refusal";

for (const [name, Factory] of Object.entries({
  SwapRoute: LibraryRouteRunner__factory,
  "the mixins": RouteRunner__factory,
})) {
  describe(`a route in ${name}`, () => {
    let atlas: AtlasFixture, runner: RouteRunner, a: string, b: string, tripler: Pool;

    before(async () => {
      atlas = await atlasFixture(ethers);
      runner = (await new Factory(atlas.accounts.user).deploy()) as RouteRunner;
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

    it("runs the bytes that the first release wrote", async () => {
      const released = AbiCoder.defaultAbiCoder().encode(
        ["(uint8,address,address,bytes)[]"],
        [[[2, tripler.address, b, toBeHex(3, 32)]]],
      );
      expect(through(tripler)).to.equal(released);
      expect(await runner.run.staticCall(released, a, 100, b, 0)).to.equal(300);
    });

    const split = (...amounts: bigint[]) =>
      encodeRoute({
        hops: amounts.map((amountIn, index) => {
          const pool = { ...tripler, data: toBeHex(1_000 ** index, 32) };
          return { pool, tokenIn: a, tokenOut: b, amountIn, amountOut: amountIn };
        }),
      });

    it("gives each hop of a split exactly its amount, and keeps the proportions for another input", async () => {
      const amount = fc.bigInt(1n, 499n);
      const exact = fc.asyncProperty(amount, amount, amount, async (x, y, z) => {
        expect(await runner.run.staticCall(split(x, y, z), a, x + y + z, b, 0)).to.equal(
          x + 1_000n * y + 1_000_000n * z,
        );
      });
      await fc.assert(exact, { seed: 17, numRuns: 15 });
      expect(await runner.run.staticCall(split(10n, 30n), a, 101, b, 0)).to.equal(76_025);
      await expect(runner.run(split(1n, 1n), b, 2, b, 0)).to.be.revertedWithCustomError(runner, "RouteStartsElsewhere");
    });

    it("refuses bytes that are cut short, too long or of a later format", async () => {
      const whole = split(1n, 1n);
      const cuts = fc
        .sample(fc.nat(whole.length / 2 - 2), { seed: 17, numRuns: 12 })
        .map((end) => dataSlice(whole, 0, end));
      for (const bytes of ["0x", ...cuts, `${whole}00`, `0x03${whole.slice(4)}`]) {
        await expect(runner.run.staticCall(bytes, a, 2, b, 0)).to.be.revertedWithCustomError(runner, "RouteMalformed");
      }
    });
  });
}

describe("routes on chain", () => {
  let atlas: AtlasFixture, a: string, b: string, c: string, pool: Pool;

  before(async () => {
    atlas = await atlasFixture(ethers);
    [a, b, c] = [await atlas.deployToken(), await atlas.deployToken(), atlas.weth].map(({ target }) => `${target}`);
    const adapter = await new MintingAdapter__factory(atlas.accounts.user).deploy();
    pool = { kind: "adapter", address: `${adapter.target}`, data: toBeHex(3, 32) };
  });

  it("name the kind that a contract lacks", async () => {
    const runner = await new V3RouteRunner__factory(atlas.accounts.user).deploy();
    await expect(runner.run(encodeRoute({ hops: [{ pool, tokenOut: b }] }), a, 1, b, 0))
      .to.be.revertedWithCustomError(runner, "RouteKindNotSupported")
      .withArgs(2);
  });

  it("are not encoded if their hops do not connect, or a split lacks its amounts", async () => {
    const hop = (tokenIn: string, tokenOut: string, amountIn = 1n) => ({
      pool,
      tokenIn,
      tokenOut,
      amountIn,
      amountOut: 1n,
    });
    for (const [hops, cause] of [
      [[hop(a, b), hop(c, b)], "hop 2 does not connect"],
      [[hop(a, c), hop(a, b)], "hop 1 does not connect"],
      [[hop(a, c), hop(c, b), hop(a, c), hop(a, b)], "hop 3 does not connect"],
      [[hop(a, b), hop(a, b, 0n)], "has no amountIn"],
      [[{ ...hop(a, b), pool: { kind: "sushi", address: a } as never }], "kind"],
    ] as const) {
      expect(await refusal("INVALID_ARGUMENT", () => encodeRoute({ hops }))).to.include(cause);
    }
  });

  it("run in the executor, which sends back the output and the change", async () => {
    const { user } = atlas.accounts;
    const executor = await new RouteExecutor__factory(user).deploy();
    const [tokenIn, tokenOut] = [await atlas.deployToken(), await atlas.deployToken()];
    const pair = await atlas.deployPool([tokenIn, 1_000_000n], [tokenOut, 1_000_000n]);
    const v2: Pool = { kind: "uniswap-v2", address: `${pair.target}`, feeBps: 30 };
    const route = encodeRoute({ hops: [{ pool: v2, tokenOut: `${tokenOut.target}` }] });
    expect(await executor.quote.staticCall(route, tokenIn, 1_000)).to.equal(996);
    await tokenIn.mint(executor, 1_000);
    await expect(executor.sell(route, tokenIn, 1_000, tokenOut, 996)).to.changeTokenBalance(tokenOut, user, 996);
    await tokenIn.mint(executor, 1_000);
    await expect(executor.buy(route, tokenIn, 1_000, tokenOut, 500)).to.changeTokenBalance(tokenOut, user, 500);
    expect([await tokenIn.balanceOf(user), await tokenIn.balanceOf(executor)]).to.deep.equal([497n, 0n]);
  });

  it("take no more gas for one V3 hop than Uniswap's own router", async () => {
    const { uniswap, ...ours } = await swapGas(atlas);
    for (const [name, gas] of Object.entries(ours)) expect(gas, name).to.be.at.most(uniswap);
  });
});
