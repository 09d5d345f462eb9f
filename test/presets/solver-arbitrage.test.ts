import { loadFixture, takeSnapshot } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { MaxUint256, parseEther } from "ethers";
import { ethers } from "hardhat";
import { createRouter, encodeRoute, type Pool, type QuoteSource } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import {
  ArbitrageSolver__factory,
  BackrunModule__factory,
  RoomyModule__factory,
  RouteExecutor__factory,
} from "../../typechain-types";
import { deployEveryKind, type MarketName } from "../support/every-pool-kind";
import { provide } from "../support/provide";

const [DEPTH, LOAN] = [parseEther("100"), parseEther("9")];
const FULL = process.env.FULL_TESTS === "1";

const KINDS: MarketName[] = [
  "Uniswap V3",
  "Uniswap V4, native",
  "PancakeSwap V3",
  "Balancer V3",
  "Uniswap V2",
  "Curve",
  "Aerodrome, volatile",
  "Balancer V2",
];
// Each kind once on each side, or with FULL_TESTS against every other.
const PAIRS = KINDS.flatMap((moved, index) =>
  (FULL ? KINDS.filter((other) => other !== moved) : index % 2 === 0 ? [KINDS[index + 1]] : []).map((other) => [
    moved,
    other,
  ]),
);

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const [markets, module] = [await deployEveryKind(atlas), await atlas.deployModule(new RoomyModule__factory())];
  const solver = await atlas.deploySolver(new ArbitrageSolver__factory());
  const executor = RouteExecutor__factory.connect(await solver.contract.EXECUTOR(), atlas.accounts.user);
  const coin = await atlas.deployToken();
  const [weth, token] = [await atlas.weth.getAddress(), await coin.getAddress()];
  const poolOf = async (source: QuoteSource) =>
    (
      await createRouter({ provider: ethers.provider, weth, sources: [source], timeoutMs: 120_000 }).pools(weth, token)
    )[0];
  const route = (...hops: [Pool, string, string][]) =>
    encodeRoute({ hops: hops.map(([pool, tokenIn, tokenOut]) => ({ pool, tokenIn, tokenOut })) });
  const roundTrips = (a: Pool, b: Pool): [string, string] => [
    route([a, weth, token], [b, token, weth]),
    route([b, weth, token], [a, token, weth]),
  ];

  /** Runs the solver with no bid, and gives its profit and the best of many sizes. */
  async function compare(routes: [string, string], gas = 2_000_000n) {
    let best = 0n;
    for (const each of routes) {
      // A route whose smallest size loses has no better one.
      for (let size = LOAN / 200n; size <= LOAN; size = (size * 5n) / 4n) {
        const output = await executor.quote.staticCall(each, weth, size);
        if (output < size) break;
        if (output - size > best) best = output - size;
      }
    }
    const data = await solver.contract.arbitrage.populateTransaction(routes, 0, 0);
    const result = await atlas.metacall({
      module,
      call: { to: atlas.accounts.user },
      solvers: [solver.bid(0n, { data, value: LOAN, gas })],
    });
    expect(result).to.be.wonBy(solver);
    return { best, earned: await atlas.balanceOf(solver, weth) };
  }
  return { atlas, markets, module, solver, executor, coin, weth, token, poolOf, route, roundTrips, compare };
}

describe("the arbitrage solver preset", () => {
  for (const [index, names] of PAIRS.entries()) {
    it(`finds the direction and the size between ${names.join(" and ")}`, async () => {
      const { atlas, markets, executor, weth, token, poolOf, route, roundTrips, compare } = await loadFixture(deploy);
      const pools: Pool[] = [];
      for (const name of names) {
        // Balancer's weights are 80 and 20, so this makes its price one too.
        pools.push(
          await poolOf(
            await markets.open[name]([weth, name.startsWith("Balancer") ? 4n * DEPTH : DEPTH], [token, DEPTH]),
          ),
        );
      }
      const [from, to] = index % 2 === 0 ? [weth, token] : [token, weth];
      await provide(atlas.weth, from, await executor.getAddress(), DEPTH / 20n);
      await executor.sell(route([pools[0], from, to]), from, DEPTH / 20n, to, 1n);

      const { best, earned } = await compare(roundTrips(pools[0], pools[1]));

      expect(best).to.be.above(parseEther("0.01"));
      expect(earned).to.be.at.least((best * 99n) / 100n);
    });
  }

  for (const first of [0, 1]) {
    it(`sizes between V2 and V3 within the default limit of 1,000,000 gas, in direction ${first + 1}`, async () => {
      const { markets, weth, token, roundTrips, compare } = await loadFixture(deploy);
      const pair = await markets.v2.deployPair([weth, DEPTH], [token, DEPTH]);
      const v3 = await markets.v3.deployFullRange([weth, DEPTH], [token, (DEPTH * 11n) / 10n], 3_000);
      const pools: Pool[] = [
        { kind: "uniswap-v2", address: `${pair.target}`, feeBps: 30 },
        { kind: "uniswap-v3", address: `${v3.target}`, fee: 3_000 },
      ];

      const { best, earned } = await compare(roundTrips(pools[first], pools[1 - first]), 1_000_000n);

      expect(earned).to.be.at.least((best * 99n) / 100n);
    });
  }

  it("sizes between two V3 pools, where the liquidity ends inside the loan", async () => {
    const { atlas, markets, weth, token, roundTrips, compare } = await loadFixture(deploy);
    for (const each of [weth, token]) await provide(atlas.weth, each, `${markets.v3.depositor.target}`, DEPTH);
    const narrow = await markets.v3.deployPool(weth, token, 500, [
      [-200, 200, 2n * DEPTH],
      [-20_000, 20_000, DEPTH / 10n],
    ]);
    const wide = await markets.v3.deployFullRange([weth, DEPTH], [token, (DEPTH * 11n) / 10n], 3_000);
    const [a, b] = [narrow, wide].map((pool): Pool => ({ kind: "uniswap-v3", address: `${pool.target}`, fee: 0 }));

    const { best, earned } = await compare(roundTrips(a, b));

    expect(earned).to.be.at.least((best * 85n) / 100n);
  });

  it("backruns the sale of odd tokens through the backrun module", async () => {
    const { atlas, markets, solver, weth, route } = await loadFixture(deploy);
    const { user } = atlas.accounts;
    const backrun = await atlas.deployModule(new BackrunModule__factory(), markets.v2.router);
    const start = await takeSnapshot();
    for (const options of [{ decimals: 6 }, { kind: "no-return" } as const]) {
      const coin = await atlas.deployToken(options);
      const [token, depth] = [await coin.getAddress(), 200_000n * 10n ** 6n];
      const pair = await markets.v2.deployPair([coin, depth], [weth, DEPTH]);
      const v3 = await markets.v3.deployFullRange([coin, depth], [weth, DEPTH], 500);
      const a: Pool = { kind: "uniswap-v2", address: `${pair.target}`, feeBps: 30 };
      const b: Pool = { kind: "uniswap-v3", address: `${v3.target}`, fee: 500 };
      await coin.mint(user, depth / 20n);
      await coin.connect(user).approve(atlas.addresses.atlas, MaxUint256);
      const call = await markets.v2.router.swapExactTokensForTokens.populateTransaction(
        depth / 20n,
        1n,
        [token, weth],
        user,
        MaxUint256,
      );
      const routes: [string, string] = [
        route([b, weth, token], [a, token, weth]),
        route([a, weth, token], [b, token, weth]),
      ];
      const data = await solver.contract.arbitrage.populateTransaction(routes, 5_000, 0);
      const before = await atlas.balanceOf(user);

      expect(
        await atlas.metacall({ module: backrun, call, solvers: [solver.bid(1n, { data, value: LOAN })] }),
      ).to.be.wonBy(solver);

      const paid = (await atlas.balanceOf(user)) - before + (await atlas.balanceOf(backrun));
      expect(paid).to.be.above(parseEther("0.05"));
      expect(await atlas.balanceOf(solver, weth)).to.be.within(paid, paid + 1n);
      await start.restore();
    }
  });

  it("bids in WETH, and leaves a token that takes a fee alone", async () => {
    const { atlas, solver, weth, coin, route } = await loadFixture(deploy);
    const module = await atlas.mockModule({ bidToken: weth });
    const outcomes = [];
    for (const each of [coin, await atlas.deployToken({ kind: "fee" })]) {
      const token = await each.getAddress();
      const pools = [
        await atlas.deployPool([weth, DEPTH], [each, 2n * DEPTH]),
        await atlas.deployPool([weth, DEPTH], [each, DEPTH]),
      ];
      const [a, b] = pools.map((pool): Pool => ({ kind: "uniswap-v2", address: `${pool.target}`, feeBps: 30 }));
      const both = route([a, weth, token], [b, token, weth]);
      const data = await solver.contract.arbitrage.populateTransaction([both, both], 0, 0);
      const before = await atlas.balanceOf(solver, weth);
      const { status } = await atlas.metacall({
        module,
        call: { to: atlas.accounts.user },
        solvers: [solver.bid(1_000n, { data, value: LOAN })],
      });
      outcomes.push([status, (await atlas.balanceOf(solver, weth)) > before]);
    }

    expect(outcomes).to.deep.equal([
      ["won", true],
      ["unsolved", false],
    ]);
  });
});
