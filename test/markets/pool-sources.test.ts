import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import * as solver from "../../src/solver";
import { encodeRoute, type Pool, type QuoteSource } from "../../src/solver";
import { FeeSettingHook__factory } from "../../typechain-types";
import { everyKindFixture, type MarketName } from "../support/every-pool-kind";
import { deployCurvePool } from "../support/pool-stand-ins";
import { refusal } from "../support/refusal";

const ONE = parseEther("1");
const USD = 10n ** 6n;

describe("the sources of pools", () => {
  type Fixture = Awaited<ReturnType<typeof everyKindFixture>>;
  let atlas: Fixture["atlas"], runner: Fixture["runner"], weth: string, markets: Fixture["markets"];
  let routerOf: Fixture["routerOf"], newToken: Fixture["newToken"];
  before(async () => ({ atlas, runner, weth, markets, routerOf, newToken } = await everyKindFixture()));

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
