import { expect } from "chai";
import { MaxUint256, parseEther, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { TestToken__factory } from "../../src/generated";
import type { Pool } from "../../src/markets/types";
import * as solver from "../../src/solver";
import { createRouter, encodeRoute, type QuoteSource } from "../../src/solver";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import {
  FeeSettingHook__factory,
  IdlePool__factory,
  type RouteRunner,
  RouteRunner__factory,
} from "../../typechain-types";
import { deployEveryKind, type MarketName } from "../support/every-pool-kind";
import { deployCurvePool } from "../support/pool-stand-ins";
import { provide } from "../support/provide";
import { refusal } from "../support/refusal";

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
  let atlas: AtlasFixture, runner: RouteRunner, weth: string, markets: Awaited<ReturnType<typeof deployEveryKind>>;

  before(async () => {
    atlas = await atlasFixture(ethers);
    weth = `${atlas.weth.target}`;
    markets = await deployEveryKind(atlas);
    runner = await new RouteRunner__factory(atlas.accounts.user).deploy();
    await provide(atlas.weth, weth, `${runner.target}`, 1_000n * ONE);
  });

  const erc20 = (token: string) => TestToken__factory.connect(token, atlas.accounts.user);
  const routerOf = (...sources: QuoteSource[]) =>
    createRouter({ provider: ethers.provider, weth, sources, timeoutMs: 600_000 });
  async function newToken(options: Parameters<AtlasFixture["deployToken"]>[0] = {}) {
    const token = await atlas.deployToken(options);
    await token.mint(runner, 1_000n * ONE);
    return `${token.target}`;
  }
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
      let usd: string, pool: Pool, router: solver.MarketRouter;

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
    let usd: string, dai: string, route: solver.QuotedRoute, bytes: string;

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

  describe("a token whose transfer delivers less", () => {
    const LENDERS: MarketName[] = [
      "Uniswap V2",
      "Uniswap V3",
      "Uniswap V4",
      "PancakeSwap V3",
      "Aerodrome, volatile",
      "Balancer V2",
      "Balancer V3",
    ];
    for (const name of LENDERS) {
      it(`is left out, with the reason, if it is in ${name}`, async () => {
        const token = await atlas.deployToken({ kind: "fee" });
        await token.setFeeBps(0);
        const source = await markets.open[name]([weth, 100n * ONE], [token, 100n * ONE]);
        await token.setFeeBps(1);
        const router = routerOf(source);
        expect(await router.route({ tokenIn: weth, tokenOut: `${token.target}`, amountIn: ONE })).to.equal(undefined);
        expect(router.excludedTokens.get(`${token.target}`)).to.match(/a transfer of \d+ from 0x\w+ delivered \d+/);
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

  describe("a source", () => {
    const at = ({ target }: { target: unknown }) => `${target}`;

    it("uses a V4 pool with a hook only if the hook is listed", async () => {
      const hooks = ethers.getAddress(`0x${"12".repeat(18)}0080`);
      const template = await new FeeSettingHook__factory(atlas.accounts.user).deploy();
      await network.provider.send("hardhat_setCode", [hooks, await template.getDeployedCode()]);
      const [tokenOut, poolManager] = [await newToken(), at(markets.v4.manager)];
      await markets.v4.deployPool([weth, 100n * ONE], [tokenOut, 100n * ONE], { fee: 0x800000, hooks });
      const request = { tokenIn: weth, tokenOut, amountIn: ONE, gasPrice: 0n };
      expect(await routerOf(solver.uniswapV4({ poolManager })).route(request)).to.equal(undefined);
      const route = (await routerOf(solver.uniswapV4({ poolManager, hooks: [hooks] })).route(request))!;
      expect(route.amountOut).to.be.closeTo((999n * 100n * ONE) / 100_999n, 1);
      expect(await runner.run.staticCall(encodeRoute(route), weth, ONE, tokenOut, 0)).to.equal(route.amountOut);
    });

    it("finds a V4 pool of an unusual key in its list, and refuses a wrong key or an unlisted hook", async () => {
      const [token, poolManager] = [await newToken(), at(markets.v4.manager)];
      const key = await markets.v4.deployPool([ZeroAddress, ONE], [token, ONE], { fee: 777, tickSpacing: 7 });
      const sourceOf = (change = {}) => solver.uniswapV4({ poolManager, pools: [{ ...key, ...change }] });
      expect(await routerOf(sourceOf()).pools(token, weth)).to.deep.equal([
        { kind: "uniswap-v4", address: poolManager, key },
      ]);
      expect(await refusal("INVALID_CONFIG", () => routerOf(sourceOf({ fee: 778 })).check())).to.include("pools[0]");
      expect(await refusal("INVALID_CONFIG", () => sourceOf({ hooks: weth }))).to.include("is not in hooks");
      expect(await refusal("INVALID_CONFIG", () => sourceOf({ currency1: ZeroAddress }))).to.include("lower address");
    });

    it("trades any two coins of a Curve pool, and takes a Balancer V2 pool by its id", async () => {
      const [a, b, c] = [await newToken(), await newToken({ decimals: 6 }), await newToken()];
      const three = await deployCurvePool(atlas, [a, 100n * ONE], [b, 100n * USD], [c, 100n * ONE]);
      const route = (await routerOf(solver.curve({ pools: [at(three)] })).route({
        tokenIn: c,
        tokenOut: b,
        amountIn: ONE,
      }))!;
      expect(route.amountOut).to.equal((await three.get_dy(2, 1, ONE)) - 1n);

      const [pool] = await routerOf(await markets.open["Balancer V2"]([a, ONE], [c, ONE])).pools(a, c);
      const { vault, id } = pool as Extract<Pool, { kind: "balancer-v2" }>;
      expect(await routerOf(solver.balancerV2({ vault, pools: [id] })).pools(c, a)).to.deep.equal([pool]);
    });

    it("gives no route through Aerodrome while its factory is paused", async () => {
      const tokenOut = await newToken();
      const router = routerOf(await markets.open["Aerodrome, volatile"]([weth, 100n * ONE], [tokenOut, 100n * ONE]));
      await markets.aero.factory.setPaused(true);
      const route = await router.route({ tokenIn: weth, tokenOut, amountIn: ONE });
      await markets.aero.factory.setPaused(false);
      expect(route).to.equal(undefined);
    });

    it("says how it is set up wrongly", async () => {
      const { v2, v3, pancake, aero, slipstream, balancer2, balancer3 } = markets;
      const nobody = atlas.accounts.user.address;
      const mistakes: [QuoteSource, string][] = [
        [solver.uniswapV3({ factory: at(pancake.factory) }), "Use pancakeV3"],
        [solver.pancakeV3({ factory: at(v3.factory) }), "Use uniswapV3"],
        [solver.uniswapV3({ factory: at(slipstream) }), "tickSpacings"],
        [solver.uniswapV3({ factory: at(v3.factory), tickSpacings: [60] }), "with fee tiers"],
        [solver.uniswapV3({ factory: at(v3.factory), fees: [30] }), "millionths"],
        [solver.uniswapV3({ factory: at(v2.factory) }), "Use uniswapV2"],
        [solver.uniswapV2({ factory: at(aero.factory) }), "Use aerodrome"],
        [solver.uniswapV2({ factory: at(v2.router) }), "is not a Uniswap V2 factory"],
        [solver.aerodrome({ factory: nobody }), "no contract answers"],
        [solver.uniswapV4({ poolManager: at(v3.factory) }), "is not a Uniswap V4 pool manager"],
        [solver.balancerV2({ vault: at(balancer3.vault), pools: [weth] }), "is not a Balancer V2 vault"],
        [solver.balancerV3({ vault: at(balancer2.vault), pools: [weth] }), "is not a Balancer V3 vault"],
        [solver.balancerV2({ vault: at(balancer2.vault), pools: [weth] }), `has no pool ${weth}`],
        [solver.balancerV3({ vault: at(balancer3.vault), pools: [nobody] }), `has no pool ${nobody}`],
        [solver.curve({ pools: [weth] }), "is not a Curve pool"],
      ];
      for (const [source, hint] of mistakes) {
        expect(await refusal("INVALID_CONFIG", () => routerOf(source).check()))
          .to.include(source.name)
          .and.include(hint);
      }
    });

    it("tells from a pool that a fork calls another callback, where its factory does not show that", async () => {
      const tokenOut = await newToken();
      await markets.slipstream.list(
        weth,
        tokenOut,
        50,
        await markets.pancake.deployFullRange([weth, ONE], [tokenOut, ONE], 2_500),
      );
      const router = routerOf(solver.uniswapV3({ factory: at(markets.slipstream), tickSpacings: [50] }));
      for (let attempt = 0; attempt < 2; attempt++) {
        await expect(router.route({ tokenIn: weth, tokenOut, amountIn: 1_000n })).to.be.rejectedWith(
          "pancakeV3SwapCallback",
        );
      }
      await refusal("INVALID_CONFIG", () => router.check());
    });
  });

  describe("the ready-made sources", () => {
    const names = (sources: QuoteSource[]) => sources.map(({ name }) => name);

    it("have what each chain has, and the listed pools", async () => {
      const everywhere = ["uniswap-v2", "uniswap-v3", "uniswap-v4", "pancake-v3"];
      for (const chainId of [1, 56, 42161n]) expect(names(solver.chainSources(chainId))).to.deep.equal(everywhere);
      const lists = { balancerV2Pools: [weth], balancerV3Pools: [weth], curvePools: [weth] };
      expect(names(solver.chainSources(8453, lists))).to.deep.equal([
        ...everywhere,
        "aerodrome",
        "balancer-v2",
        "balancer-v3",
        "curve",
      ]);
      expect(await refusal("INVALID_CONFIG", () => solver.chainSources(56, lists))).to.include("No Balancer V3 vault");
      expect(await refusal("INVALID_CONFIG", () => solver.chainSources(10))).to.include("Base (8453)");
      await refusal("INVALID_CONFIG", () => solver.chainSources(1, { curve: [] } as never));
    });

    it("are checked on first use, and work wherever their contracts are", async () => {
      const request = { tokenIn: weth, tokenOut: await newToken(), amountIn: ONE };
      const source = solver.chainSources(8453).at(-1)!;
      await expect(routerOf(source).route(request)).to.be.rejectedWith("no contract answers at 0x420DD381");
      expect(await refusal("INVALID_CONFIG", () => routerOf(source).check())).to.include("is for Base (8453)");
      const code = await markets.aero.factory.getDeployedCode();
      await network.provider.send("hardhat_setCode", ["0x420DD381b31aEf6683db6B902084cB0FFECe40Da", code]);
      expect(await routerOf(source).route(request)).to.equal(undefined);
    });
  });
});
