import { parseEther, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import {
  aerodrome,
  balancerV2,
  balancerV3,
  createRouter,
  curve,
  pancakeV3,
  type QuoteSource,
  uniswapV2,
  uniswapV3,
  uniswapV4,
} from "../../src/solver";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { RouteRunner__factory, SlipstreamFactoryStandIn__factory } from "../../typechain-types";
import { deployBalancerV2, deployBalancerV3 } from "./balancer";
import { deployPancakeV3 } from "./pancake-v3";
import type { Reserve } from "./pool-parts";
import { CURVE_NATIVE, deployAerodrome, deployCurvePool } from "./pool-stand-ins";
import { provide } from "./provide";
import { deployUniswapV2 } from "./uniswap-v2";
import { deployUniswapV3 } from "./uniswap-v3";
import { deployUniswapV4 } from "./uniswap-v4";

export type MarketName = keyof Awaited<ReturnType<typeof deployEveryKind>>["open"];

/**
 * Every market, once. `open` makes a pool in one of them, with a fee of 0.3% where it has that, and gives a source for it.
 * Balancer's weights are 80 and 20. In a native pool the first token is WETH, and the pool holds the coin itself.
 */
export async function deployEveryKind(atlas: AtlasFixture) {
  const markets = {
    v2: await deployUniswapV2(atlas),
    v3: await deployUniswapV3(atlas),
    v4: await deployUniswapV4(atlas),
    pancake: await deployPancakeV3(atlas),
    aero: await deployAerodrome(atlas),
    balancer2: await deployBalancerV2(atlas),
    balancer3: await deployBalancerV3(atlas),
    slipstream: await new SlipstreamFactoryStandIn__factory(atlas.accounts.governance).deploy(),
  };
  const { v2, v3, v4, pancake, aero, balancer2, balancer3, slipstream } = markets;
  const inFactory = (market: { factory: { target: unknown } }) => ({ factory: `${market.factory.target}` });
  const then = async (opened: Promise<unknown>, source: QuoteSource) => opened.then(() => source);
  const v4Source = () => uniswapV4({ poolManager: `${v4.manager.target}` });
  const curveOf = async (...coins: Reserve[]) =>
    curve({ pools: [`${(await deployCurvePool(atlas, ...coins)).target}`] });

  const open = {
    "Uniswap V2": (a, b) => then(v2.deployPair(a, b), uniswapV2(inFactory(v2))),
    "Uniswap V3": (a, b) => then(v3.deployFullRange(a, b, 3_000), uniswapV3({ ...inFactory(v3), fees: [3_000] })),
    Slipstream: async (a, b) => {
      await slipstream.list(a[0], b[0], 200, await v3.deployFullRange(a, b, 10_000));
      return uniswapV3({ factory: `${slipstream.target}`, tickSpacings: [1, 200] });
    },
    "Uniswap V4": (a, b) => then(v4.deployPool(a, b), v4Source()),
    "Uniswap V4, native": (a, b) => then(v4.deployPool([ZeroAddress, a[1]], b), v4Source()),
    "PancakeSwap V3": (a, b) => then(pancake.deployFullRange(a, b, 2_500), pancakeV3(inFactory(pancake))),
    "Aerodrome, volatile": (a, b) => then(aero.deployPool(a, b, false), aerodrome(inFactory(aero))),
    "Aerodrome, stable": (a, b) => then(aero.deployPool(a, b, true), aerodrome(inFactory(aero))),
    "Balancer V2": async (a, b) =>
      balancerV2({ vault: `${balancer2.vault.target}`, pools: [await balancer2.deployPool([...a, 80], [...b, 20])] }),
    "Balancer V3": async (a, b) =>
      balancerV3({ vault: `${balancer3.vault.target}`, pools: [await balancer3.deployPool([...a, 80], [...b, 20])] }),
    Curve: (a, b) => curveOf(a, b),
    "Curve, native": (a, b) => curveOf(b, [CURVE_NATIVE, a[1]]),
  } satisfies Record<string, (a: Reserve, b: Reserve) => Promise<QuoteSource>>;
  return { ...markets, open };
}

/** Every market, and a runner of routes that holds WETH and each new token. */
export async function everyKindFixture() {
  const atlas = await atlasFixture(ethers);
  const weth = await atlas.weth.getAddress();
  const markets = await deployEveryKind(atlas);
  const runner = await new RouteRunner__factory(atlas.accounts.user).deploy();
  await provide(atlas.weth, weth, await runner.getAddress(), parseEther("1000"));

  const routerOf = (...sources: QuoteSource[]) =>
    createRouter({ provider: ethers.provider, weth, sources, timeoutMs: 600_000 });
  async function newToken({ decimals = 18 } = {}) {
    const token = await atlas.deployToken({ decimals });
    await token.mint(runner, parseEther("1000"));
    return token.getAddress();
  }
  return { atlas, weth, markets, runner, routerOf, newToken };
}
