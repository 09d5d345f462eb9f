import { expect } from "chai";
import { MaxUint256, parseEther, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { TestToken__factory } from "../../src/generated";
import { createRouter, encodeRoute, type MarketRouter, type Pool, type QuotedRoute } from "../../src/solver";
import { IdlePool__factory } from "../../typechain-types";
import { everyKindFixture, type MarketName } from "../support/every-pool-kind";

const ONE = parseEther("1");
const USD = 10n ** 6n;
const NAMES: MarketName[] = [
  ...(["Uniswap V2", "Uniswap V3", "Slipstream", "Uniswap V4", "Uniswap V4, native", "PancakeSwap V3"] as const),
  ...(["Aerodrome, volatile", "Aerodrome, stable", "Balancer V2", "Balancer V3", "Curve", "Curve, native"] as const),
];
/** What the makers' own code paid for 10 tokens, in a pool with 1,000 of each. */
const RECORDED: Partial<Record<MarketName, bigint>> = {
  "Uniswap V4": 9871580343970612988n,
  "Aerodrome, volatile": 9871580343970612988n,
  "Aerodrome, stable": 9994995009997503694n,
  "Balancer V2": 38905471155760092000n,
  "Balancer V3": 38905471155760092000n,
};

describe("the kinds of pool", () => {
  type Fixture = Awaited<ReturnType<typeof everyKindFixture>>;
  let atlas: Fixture["atlas"], runner: Fixture["runner"], weth: string, markets: Fixture["markets"];
  let routerOf: Fixture["routerOf"], newToken: Fixture["newToken"];
  before(async () => ({ atlas, runner, weth, markets, routerOf, newToken } = await everyKindFixture()));

  const erc20 = (token: string) => TestToken__factory.connect(token, atlas.accounts.user);
  const through = (pool: Pool, tokenIn: string, tokenOut: string) =>
    encodeRoute({ hops: [{ pool, tokenIn, tokenOut }] });

  /** What the runner spends and gets in a transaction. */
  async function traded(tokenIn: string, tokenOut: string, send: () => Promise<unknown>) {
    const held = () => Promise.all([tokenIn, tokenOut].map((token) => erc20(token).balanceOf(runner)));
    const before = await held();
    await send();
    const after = await held();
    expect(await ethers.provider.getBalance(runner)).to.equal(0);
    return { spent: before[0] - after[0], got: after[1] - before[1] };
  }

  for (const name of NAMES) {
    describe(name, () => {
      const slack = name.startsWith("Curve") ? 1n : 0n;
      let usd: string, pool: Pool, router: MarketRouter;

      before(async () => {
        usd = await newToken({ decimals: 6 });
        router = routerOf(await markets.open[name]([weth, 1_000n * ONE], [usd, 1_100n * USD]));
        await router.check();
        [pool] = await router.pools(weth, usd);
      });
      const directions = () =>
        [
          [weth, usd, 12_345_678_901_234_567_891n],
          [usd, weth, 7_654_321n],
        ] as const;

      it("pays what the router and the contract quote, both ways", async () => {
        for (const [tokenIn, tokenOut, amountIn] of directions()) {
          const route = (await router.route({ tokenIn, tokenOut, amountIn, gasPrice: 0n }))!;
          const bytes = encodeRoute(route);
          expect(await runner.quote.staticCall(bytes, tokenIn, amountIn)).to.equal(route.amountOut);
          await expect(
            runner.run.staticCall(bytes, tokenIn, amountIn, tokenOut, route.amountOut + slack + 1n),
          ).to.be.revertedWithCustomError(runner, "RouteOutputTooLow");
          const { spent, got } = await traded(tokenIn, tokenOut, () =>
            runner.run(bytes, tokenIn, amountIn, tokenOut, route.amountOut),
          );
          expect(spent).to.equal(amountIn);
          expect(got - route.amountOut).to.be.within(0, slack);
        }
      });

      it("buys an exact output for no more than it takes, and leaves no allowance", async () => {
        for (const [tokenOut, tokenIn, amountOut] of directions()) {
          const bytes = through(pool, tokenIn, tokenOut);
          const cost = await runner.buy.staticCall(bytes, tokenIn, MaxUint256, tokenOut, amountOut);
          await expect(runner.buy.staticCall(bytes, tokenIn, cost - 1n, tokenOut, amountOut)).to.be.reverted;
          // A millionth less buys too little, as does a unit less of a coarse token.
          const less = cost - cost / 1_000_000n - 2n;
          expect(await runner.quote.staticCall(bytes, tokenIn, less)).to.be.within(1, amountOut - 1n);
          const { spent, got } = await traded(tokenIn, tokenOut, () =>
            runner.buy(bytes, tokenIn, 2n * cost, tokenOut, amountOut),
          );
          expect(spent).to.equal(cost);
          expect(got - amountOut).to.be.within(0, slack * (amountOut / 1_000_000n + 1n));
          expect(await erc20(tokenIn).allowance(runner, "vault" in pool ? pool.vault : pool.address)).to.equal(0);
        }
      });

      it("refuses an output that it does not have", async () => {
        await expect(runner.buy.staticCall(through(pool, weth, usd), weth, MaxUint256, usd, 10_000n * USD)).to.be
          .reverted;
      });

      const recorded = RECORDED[name];
      if (recorded === undefined) return;
      it("gives the output that was recorded on its maker's code", async () => {
        const [tokenIn, tokenOut] = [await newToken(), await newToken()].sort((a, b) => Number(BigInt(a) - BigInt(b)));
        const source = await markets.open[name]([tokenIn, 1_000n * ONE], [tokenOut, 1_000n * ONE]);
        const route = (await routerOf(source).route({ tokenIn, tokenOut, amountIn: 10n * ONE, gasPrice: 0n }))!;
        expect(route.amountOut).to.equal(recorded);
        expect(await runner.run.staticCall(encodeRoute(route), tokenIn, 10n * ONE, tokenOut, 0)).to.equal(recorded);
      });
    });
  }

  describe("a route over several kinds", () => {
    let usd: string, dai: string, route: QuotedRoute, bytes: string;

    before(async () => {
      [usd, dai] = [await newToken({ decimals: 6 }), await newToken()];
      const { open } = markets;
      const sources = [
        await open["Uniswap V4, native"]([weth, 1_000n * ONE], [usd, 1_000n * USD]),
        await open["Balancer V3"]([weth, 2_000n * ONE], [usd, 500n * USD]),
        await open["Balancer V2"]([usd, 2_000n * USD], [dai, 500n * ONE]),
        await open["Uniswap V3"]([usd, 1_000n * USD], [dai, 1_000n * ONE]),
        await open.Curve([usd, 50n * USD], [dai, 50n * ONE]),
        await open["Aerodrome, volatile"]([weth, 500n * ONE], [dai, 500n * ONE]),
      ];
      const router = createRouter({ provider: ethers.provider, weth, sources, connectors: [usd], timeoutMs: 600_000 });
      route = (await router.route({ tokenIn: weth, tokenOut: dai, amountIn: 150n * ONE, gasPrice: 0n }))!;
      bytes = encodeRoute(route);
      expect(route.hops).to.have.length(6);
    });

    it("pays its quote, and scales to an input that is decided later", async () => {
      const paid = await runner.run.staticCall(bytes, weth, route.amountIn, dai, route.amountOut);
      expect(paid - route.amountOut).to.be.within(0, 1);
      const quoted = await runner.quote.staticCall(bytes, weth, 140n * ONE);
      expect(quoted).to.be.within((route.amountOut * 14n) / 15n, route.amountOut);
      expect((await runner.run.staticCall(bytes, weth, 140n * ONE, dai, 0)) - quoted).to.be.within(0, 1);
    });

    it("buys an output that is decided later, and keeps only dust of the token between", async () => {
      const cost = await runner.buy.staticCall(bytes, weth, MaxUint256, dai, route.amountOut);
      expect(cost).to.be.closeTo(route.amountIn, route.amountIn / 1_000_000n);
      const between = await erc20(usd).balanceOf(runner);
      const { spent, got } = await traded(weth, dai, () => runner.buy(bytes, weth, route.amountIn, dai, 100n * ONE));
      expect(got).to.be.within(100n * ONE, 100n * ONE + ONE / 100_000n);
      expect(spent).to.be.within(100n * ONE, (route.amountIn * 100n * ONE) / route.amountOut);
      expect((await erc20(usd).balanceOf(runner)) - between).to.be.within(0, 2);
    });
  });

  describe("a round trip", () => {
    const PAIRS: [MarketName, MarketName][] = [
      ["Uniswap V2", "Uniswap V3"],
      ["Balancer V2", "Uniswap V4, native"],
      ["Curve", "PancakeSwap V3"],
      ["Aerodrome, stable", "Balancer V3"],
    ];
    for (const [cheap, dear] of PAIRS) {
      it(`finds its size from ${cheap} to ${dear}`, async () => {
        const usd = await newToken({ decimals: 6 });
        const poolOf = async (name: MarketName, price: bigint) => {
          const held = name.startsWith("Balancer") ? 4_000n : 1_000n;
          const source = await markets.open[name]([weth, held * ONE], [usd, price * USD]);
          return (await routerOf(source).pools(weth, usd))[0];
        };
        const [a, b] = [await poolOf(cheap, 1_050n), await poolOf(dear, 900n)];
        const trip = (first: Pool, second: Pool) =>
          encodeRoute({
            hops: [
              { pool: first, tokenIn: weth, tokenOut: usd },
              { pool: second, tokenIn: usd, tokenOut: weth },
            ],
          });
        expect([...(await runner.size.staticCall(trip(b, a), weth, 1_000n * ONE, 10))]).to.deep.equal([0n, 0n]);

        for (const limit of [1_000n * ONE, 1_000_000n * ONE]) {
          const [amountIn, profit] = await runner.size.staticCall(trip(a, b), weth, limit, 10);
          expect(await runner.run.staticCall(trip(a, b), weth, amountIn, weth, 0)).to.be.closeTo(
            amountIn + profit,
            ONE / 100_000n,
          );
          // Profit has one peak, so it lies between two inputs that both earn less.
          for (const other of [(amountIn * 9n) / 10n, (amountIn * 11n) / 10n]) {
            expect((await runner.quote.staticCall(trip(a, b), weth, other)) - other).to.be.below(profit);
          }
        }
        expect((await runner.size.staticCall(trip(a, b), weth, ONE, 10))[0]).to.equal(ONE);
      });
    }
  });

  describe("on chain", () => {
    it("refuses each callback outside a swap", async () => {
      const key = [weth, weth, 0, 1, ZeroAddress];
      const data = ethers.AbiCoder.defaultAbiCoder().encode(["address"], [weth]);
      for (const call of [
        () => runner.uniswapV3SwapCallback.staticCall(1, 0, data),
        () => runner.pancakeV3SwapCallback.staticCall(1, 0, ethers.concat([data, ethers.toBeHex(1, 32)])),
        () =>
          runner.unlockCallback.staticCall(ethers.solidityPacked(["uint256[]"], [[...key, 0, 0, weth, weth, 1, 1]])),
        () => runner.balancerV3Callback.staticCall([false, false, weth, weth, weth, 1, 1] as never),
      ]) {
        await expect(call()).to.be.revertedWithCustomError(runner, "RoutePaymentNotDue");
      }
    });

    it("leaves no allowance to a pool that takes nothing", async () => {
      const [idle, token] = [`${(await new IdlePool__factory(atlas.accounts.user).deploy()).target}`, await newToken()];
      const pools: Pool[] = [
        { kind: "curve", address: idle, indices: [0, 1] },
        { kind: "balancer-v2", address: idle, vault: idle, id: ethers.ZeroHash },
      ];
      for (const pool of pools) {
        await runner.run(through(pool, weth, token), weth, ONE, token, 0);
        expect(await erc20(weth).allowance(runner, idle)).to.equal(0);
      }
    });

    it("does not spend the contract's own native coin for a token that is no wrapper", async () => {
      const [idle, token] = [`${(await new IdlePool__factory(atlas.accounts.user).deploy()).target}`, await newToken()];
      const [pool] = await routerOf(await markets.open["Uniswap V4, native"]([weth, ONE], [token, ONE])).pools(
        weth,
        token,
      );
      const hops = [
        { pool: { kind: "adapter", address: idle, data: "0x" } as Pool, tokenIn: weth, tokenOut: idle },
        { pool, tokenIn: idle, tokenOut: token },
      ];
      await network.provider.send("hardhat_setBalance", [runner.target, ethers.toQuantity(ONE)]);
      await expect(runner.run.staticCall(encodeRoute({ hops }), weth, 1, token, 0)).to.be.revertedWithCustomError(
        runner,
        "RouteTokenNotWrapped",
      );
      await network.provider.send("hardhat_setBalance", [runner.target, "0x0"]);
    });

    it("reverts in a V4 pool that runs dry, and quotes nothing there", async () => {
      const token = await newToken();
      const key = await markets.v4.deployPool([weth, ONE], [token, ONE], { edge: 60 });
      const bytes = through({ kind: "uniswap-v4", address: `${markets.v4.manager.target}`, key }, weth, token);
      expect(await runner.quote.staticCall(bytes, weth, ONE)).to.equal(0);
      await expect(runner.run.staticCall(bytes, weth, ONE, token, 0)).to.be.revertedWithCustomError(
        runner,
        "RoutePaymentNotDue",
      );
    });
  });
});
