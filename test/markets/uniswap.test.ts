import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { createRouter, encodeRoute, type Route, uniswapV2, uniswapV3 } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import { provide } from "../support/provide";
import { RouteRunner__factory } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { deployUniswapV2 } from "../support/uniswap-v2";
import { deployUniswapV3, type Position } from "../support/uniswap-v3";

const { provider } = ethers;
const ONE = parseEther("1");

/** Overlapping ranges with a gap on either side, so that liquidity rises, falls and vanishes along a swap. */
const ladder = (spacing: number, liquidity: bigint): Position[] => [
  [-2 * spacing, 3 * spacing, liquidity],
  [-5 * spacing, spacing, liquidity / 3n],
  [-40 * spacing, -7 * spacing, liquidity],
  [6 * spacing, 40 * spacing, liquidity],
];

async function deployMarkets() {
  const atlas = await atlasFixture(ethers);
  const [v2, v3] = [await deployUniswapV2(atlas), await deployUniswapV3(atlas)];
  const weth = await atlas.weth.getAddress();
  const token = async () => (await atlas.deployToken()).getAddress();
  const [a, b, c] = [await token(), await token(), await token()];
  // a and b trade with WETH only, and c in one shallow pool.
  await v2.deployPair([a, 900n * ONE], [weth, 880n * ONE]);
  await v2.deployPair([b, 700n * ONE], [weth, 730n * ONE]);
  await v3.deployPool(a, weth, 500, ladder(10, 4_000n * ONE));
  await v3.deployPool(a, weth, 10_000, ladder(200, 300n * ONE));
  await v3.deployPool(b, weth, 100, ladder(1, 50_000n * ONE));
  await v3.deployPool(b, weth, 3_000, ladder(60, 1_000n * ONE));
  await v3.deployPool(c, weth, 10_000, [[-200, 200, 100n * ONE]]);

  const runner = await new RouteRunner__factory(atlas.accounts.user).deploy();
  for (const each of [a, b, c, weth]) await provide(atlas.weth, each, await runner.getAddress(), 10_000n * ONE);
  const sources = [uniswapV2({ factory: `${v2.factory.target}` }), uniswapV3({ factory: `${v3.factory.target}` })];
  const router = createRouter({ provider, weth, sources, timeoutMs: 600_000 });
  return { atlas, v2, v3, weth, a, b, c, runner, sources, router };
}

describe("routes over the real Uniswap V2 and V3", () => {
  let m: Awaited<ReturnType<typeof deployMarkets>>;

  before(async () => {
    m = await deployMarkets();
  });

  async function execute(route: Route) {
    const [{ tokenIn, amountIn }, { tokenOut }] = [route.hops[0], route.hops.at(-1)!];
    const balances = () => Promise.all([tokenIn, tokenOut].map((token) => m.atlas.balanceOf(m.runner, token)));
    const before = await balances();
    const receipt = await (await m.runner.run(encodeRoute(route), tokenIn, amountIn, tokenOut, 0)).wait();
    const after = await balances();
    return { paid: before[0] - after[0], received: after[1] - before[1], receipt: receipt! };
  }

  it("quote to the wei what the pools pay, and about the gas they take", async () => {
    const seen = new Set<string>();
    const [v2] = m.sources;
    const pairs = fc.shuffledSubarray([m.a, m.b, m.weth], { minLength: 2, maxLength: 2 });
    const amounts = fc.tuple(fc.bigInt(1n, 30n * ONE), fc.constantFrom(1n, 1n, 1n, 10n, 10n ** 15n));
    // Each hop is held to one random pool, or the best would be the only one ever tried.
    const picks = fc.tuple(...[0, 1].map(() => fc.constantFrom("v2", "low", "high")));
    const property = fc.asyncProperty(pairs, amounts, picks, async ([tokenIn, tokenOut], [size, scale], pick) => {
      const tiers = { v2: [], low: [100, 500], high: [3_000, 10_000] };
      const source = {
        name: "picked",
        quote: (request: Parameters<typeof v2.quote>[0]) => {
          const choice = pick[request.tokenIn === tokenIn ? 0 : 1];
          if (choice === "v2") return v2.quote(request);
          return uniswapV3({ factory: `${m.v3.factory.target}`, fees: tiers[choice] }).quote(request);
        },
      };
      const router = createRouter({ provider, weth: m.weth, sources: [source], timeoutMs: 600_000 });
      const amountIn = size / scale;
      const route = await router.route({ tokenIn, tokenOut, amountIn, gasPrice: 0n });
      fc.pre(route !== undefined);
      const { paid, received, receipt } = await execute(route!);
      expect([paid, received]).to.deep.equal([amountIn, route!.amountOut]);
      expect(Number(route!.gas) / Number(receipt.gasUsed - 21_000n)).to.be.within(0.7, 1.5);

      seen.add(route!.hops.map(({ pool }) => pool!.kind).join());
      for (const { pool, tokenIn, tokenOut, gas } of route!.hops) {
        seen.add(`${pool!.kind} ${BigInt(tokenIn) < BigInt(tokenOut) ? "down" : "up"}`);
        if (pool!.kind === "uniswap-v3") seen.add(`fee ${pool!.fee}`).add(gas > 170_000n ? "crossed" : "within");
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 50, endOnFailure: true });
    expect([...seen]).to.include.members([
      ...["uniswap-v2,uniswap-v3", "uniswap-v3,uniswap-v2", "uniswap-v3,uniswap-v3", "crossed", "within"],
      ...["uniswap-v2 up", "uniswap-v2 down", "uniswap-v3 up", "uniswap-v3 down"],
      ...["fee 100", "fee 500", "fee 3000", "fee 10000"],
    ]);
  });

  it("agree with V2's own router, and stop at the largest reserve that a pair can hold", async () => {
    const router = createRouter({ provider, weth: m.weth, sources: [m.sources[0]], timeoutMs: 600_000 });
    const route = await router.route({ tokenIn: m.a, tokenOut: m.b, amountIn: ONE });
    expect(route!.amountOut).to.equal((await m.v2.router.getAmountsOut(ONE, [m.a, m.weth, m.b]))[2]);
    expect(await router.route({ tokenIn: m.a, tokenOut: m.weth, amountIn: 2n ** 112n - 1n })).to.equal(undefined);
  });

  it("pick the best pool, with the native token standing for WETH", async () => {
    const request = { tokenIn: m.a, tokenOut: m.weth, amountIn: ONE };
    const { number, hash } = (await provider.getBlock("latest"))!;
    const context = { provider, block: { number, hash: hash! }, signal: new AbortController().signal };
    const quotes = (await Promise.all(m.sources.map((source) => source.quote({ ...request, ...context })))).flat();
    const route = await m.router.route({ ...request, tokenOut: ZeroAddress, gasPrice: 0n });
    expect(quotes).to.have.length(3);
    expect(route!.amountOut).to.equal(quotes.map(({ amountOut }) => amountOut).sort((x, y) => Number(y - x))[0]);
  });

  it("leave out a pool that would run dry, and do not swap in one that has since", async () => {
    const request = { tokenIn: m.c, tokenOut: m.weth, gasPrice: 0n };
    expect(await m.router.route({ ...request, amountIn: 2n * ONE })).to.equal(undefined);
    const route = (await m.router.route({ ...request, amountIn: ONE }))!;
    expect((await execute(route)).received).to.equal(route.amountOut);
    await expect(execute(route)).to.be.revertedWithCustomError(m.runner, "RoutePaymentNotDue");

    const earlier = await m.router.route({ ...request, amountIn: ONE, blockNumber: route.blockNumber });
    expect(earlier).to.deep.equal(route);
    expect(await m.router.route({ ...request, amountIn: ONE })).to.equal(undefined);
  });

  it("get past a pool that burns its gas, and one that was never initialized", async () => {
    await m.v3.factory.createPool(m.a, m.weth, 100);
    await m.v3.factory.createPool(m.a, m.weth, 3_000);
    await provider.send("hardhat_setCode", [await m.v3.factory.getPool(m.a, m.weth, 100), "0xfe"]);
    await provider.send("evm_mine", []);
    const router = createRouter({ provider, weth: m.weth, sources: [m.sources[1]], timeoutMs: 600_000 });
    const route = (await router.route({ tokenIn: m.weth, tokenOut: m.a, amountIn: ONE / 10n, gasPrice: 0n }))!;
    expect((await execute(route)).received).to.equal(route.amountOut);
  });

  it("ask the node once a block, and afresh when another block takes its number", async () => {
    let calls = 0;
    const counted = Object.assign(Object.create(provider), { call: (tx: object) => (calls++, provider.call(tx)) });
    const router = createRouter({ provider: counted, weth: m.weth, sources: [m.sources[0]], timeoutMs: 600_000 });
    const quote = async () => (await router.route({ tokenIn: m.a, tokenOut: m.weth, amountIn: ONE }))!;
    const stale = await quote();
    const snapshot = await provider.send("evm_snapshot", []);
    await execute(stale);
    calls = 0;
    const [moved] = [await quote(), await quote()];
    expect(calls).to.equal(1);

    await provider.send("evm_revert", [snapshot]);
    await provider.send("evm_mine", []);
    expect(moved.amountOut).to.be.below(stale.amountOut);
    expect(await quote()).to.include({ blockNumber: moved.blockNumber, amountOut: stale.amountOut });
  });

  it("name the source whose factory is not there", async () => {
    const sources = [uniswapV3({ factory: m.a, name: "misplaced" })];
    const router = createRouter({ provider, weth: m.weth, sources, timeoutMs: 600_000 });
    const message = await refusal("QUOTE_FAILED", () => router.route({ tokenIn: m.a, tokenOut: m.b, amountIn: ONE }));
    expect(message).to.include("misplaced");
  });
});
