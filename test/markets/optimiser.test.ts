import { expect } from "chai";
import { concentratedCurve } from "../../src/markets/curves/concentrated";
import { constantProductCurve } from "../../src/markets/curves/constant-product";
import { sampledCurve } from "../../src/markets/curves/sampled";
import { sqrtPriceAt } from "../../src/markets/curves/tick-math";
import { type Swap, toSwaps } from "../../src/markets/optimiser/amounts";
import type { Edge } from "../../src/markets/optimiser/network";
import { MAX_LEGS, optimise, type Problem } from "../../src/markets/optimiser/optimise";
import { bruteForce, type Payout } from "../support/brute-force";
import { seeded } from "../support/faulty-proxy";

const ONE = 10n ** 18n;
const SEEDS = process.env.FULL_TESTS === "1" ? 2_000 : 60;

let ids = 0;
function pair(tokens: string, reserveIn: bigint, reserveOut = reserveIn, id = `${ids++}`): Edge {
  const curve = constantProductCurve({
    reserveIn: reserveIn * ONE,
    reserveOut: reserveOut * ONE,
    feeBps: 30,
    gas: 100_000,
  });
  return { id, tokenIn: tokens[0], tokenOut: tokens[1], curve };
}

function solve(edges: Edge[], amount: bigint, options: Partial<Problem<Edge>> = {}): Swap[] | undefined {
  const problem: Problem<Edge> = {
    tokenIn: "a",
    tokenOut: "b",
    side: "input",
    amount,
    maxHops: 3,
    split: true,
    costOf: () => 0,
    ...options,
  };
  const legs = optimise(edges, problem);
  return legs && toSwaps(legs, problem);
}

const paid = (swaps: Swap[]) => swaps.reduce((sum, swap) => sum + (swap.edge.tokenIn === "a" ? swap.amountIn : 0n), 0n);
const received = (swaps: Swap[]) =>
  swaps.reduce((sum, swap) => sum + (swap.edge.tokenOut === "b" ? swap.amountOut : 0n), 0n);
const shapeOf = (swaps?: Swap[]) => swaps?.map(({ edge }) => edge.tokenIn + edge.tokenOut).join(" ");

/** A V2 pair, or a V3 pool with a band of liquidity, a gap, and perhaps more beyond it. */
function randomEdge(random: () => number, tokens: string): Edge {
  const depth = BigInt(Math.round(10 ** (2 + 2.5 * random())));
  if (random() < 0.4) return pair(tokens, depth, (depth * BigInt(Math.round(990 + 20 * random()))) / 1_000n);
  const tick = Math.round(200 * random() - 100);
  const liquidity = depth * ONE * 4n;
  const band = -10 * Math.ceil(11 + 100 * random());
  const ticks = [{ tick: band, liquidityNet: liquidity }];
  if (random() < 0.7) ticks.push({ tick: band - 10 * Math.ceil(30 * random()), liquidityNet: -liquidity / 5n });
  const state = {
    zeroForOne: true,
    sqrtPriceX96: sqrtPriceAt(tick),
    tick,
    liquidity,
    tickSpacing: 10,
    lastTick: -28_160,
  };
  const curve = concentratedCurve({ ...state, ticks, fee: random() < 0.5 ? 500 : 3_000, gas: 105_000 });
  return { id: `${ids++}`, tokenIn: tokens[0], tokenOut: tokens[1], curve };
}

function randomMarket(seed: number) {
  const random = seeded(seed);
  const some = (tokens: string, most: number) =>
    Array.from({ length: 1 + Math.floor(most * random()) }, () => [randomEdge(random, tokens)]);
  const ways = {
    direct: some("ab", 4),
    toConnector: some("ac", 3),
    fromConnector: [...some("cb", 3), [randomEdge(random, "cd"), randomEdge(random, "db")]],
  };
  const amount = BigInt(Math.round(10 ** (3 * random()))) * ONE;
  // A hop costs from a hundredth of a basis point to half a percent of the trade.
  const gasCost = (Number(amount) * 10 ** (-6 + 3.7 * random())) / 100_000;
  const costOf = ({ curve }: Edge, amountIn: number) => curve.gas(amountIn) * gasCost;
  const costs = (swaps: Swap[]) => swaps.reduce((sum, { edge, amountIn }) => sum + costOf(edge, Number(amountIn)), 0);
  return { ways, edges: Object.values(ways).flat(2), amount, gasCost, costOf, costs };
}

describe("the optimiser", () => {
  it("comes within 2 basis points of the best split on a grid, after gas", async () => {
    const quote = (way: Edge[], amounts: number[]) =>
      amounts.map((amount) =>
        way.reduce<Payout>(
          (before, { curve }) => {
            const output = before && curve.amountOut(BigInt(Math.floor(before.amount)));
            return output ? { amount: Number(output), gas: before.gas + curve.gas(before.amount) } : undefined;
          },
          { amount, gas: 0 },
        ),
      );
    for (let seed = 0; seed < SEEDS; seed++) {
      const { ways, edges, amount, gasCost, costOf, costs } = randomMarket(seed);
      const best = await bruteForce(ways, quote, { amount: Number(amount), gasCost, steps: 100 });
      const swaps = solve(edges, amount, { costOf });
      if (best === -Infinity && !swaps) continue;
      expect(paid(swaps!)).to.equal(amount);
      expect((Number(received(swaps!)) - costs(swaps!)) / best, `seed ${seed}`).to.be.above(1 - 2e-4);
    }
  });

  it("buys what a sale paid for no more than that sale took", () => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { edges, amount } = randomMarket(seed);
      const sale = solve(edges, amount);
      if (!sale) continue;
      const purchase = solve(edges, received(sale), { side: "output" })!;
      expect(received(purchase) - received(sale), `seed ${seed}`).to.be.within(0n, 1_000n);
      expect(Number(paid(purchase)) / Number(amount), `seed ${seed}`).to.be.within(1 - 1e-4, 1 + 1e-5);
    }
  });

  it("counts a pool once that two paths share", () => {
    const shared = pair("cb", 1_000n);
    const swaps = solve([pair("ac", 1_000n), pair("ac", 1_000n), shared], 100n * ONE)!;
    expect(shapeOf(swaps)).to.equal("ac ac cb");
    expect(received(swaps)).to.equal(shared.curve.amountOut(swaps[0].amountOut + swaps[1].amountOut));
  });

  it("uses a pool of three tokens for one pair only", () => {
    const three = ["ab", "ac", "cb"].map((tokens) => pair(tokens, 1_000n, 1_000n, "three"));
    expect(shapeOf(solve(three, 100n * ONE))).to.equal("ab");
    expect(solve(three.slice(1), 100n * ONE)).to.equal(undefined);
  });

  it("takes a third hop, or a second pool, only while it pays for its gas", () => {
    const edges = [pair("ab", 1_000n), pair("ac", 100_000n), pair("cd", 100_000n), pair("db", 100_000n)];
    const at = (cost: number, options = {}) =>
      shapeOf(solve(edges, 50n * ONE, { costOf: () => cost * 1e18, ...options }));
    expect([at(0), at(0.1), at(2)]).to.deep.equal(["ac ab cd db", "ac cd db", "ab"]);
    expect([at(0, { split: false }), at(0, { maxHops: 2 })]).to.deep.equal(["ac cd db", "ab"]);
  });

  it("runs every hop into a token before any out of it, with no loop, among many connectors", () => {
    for (let seed = 0; seed < SEEDS / 3; seed++) {
      const random = seeded(seed);
      const edges = [..."acdef"].flatMap((from) =>
        [..."cdefb"].filter((to) => to !== from).map((to) => randomEdge(random, from + to)),
      );
      const swaps = solve(edges, 500n * ONE, { side: seed % 2 ? "input" : "output" })!;
      for (const [index, { edge }] of swaps.entries()) {
        expect(swaps.slice(index).map((later) => later.edge.tokenOut)).not.to.include(edge.tokenIn);
      }
    }
  });

  it("splits an amount that no pool can take alone, and keeps to a route's length", () => {
    const small = (): Edge => ({
      ...pair("ab", 1n),
      curve: sampledCurve([{ amountIn: 60n * ONE, amountOut: 60n * ONE }], 1),
    });
    expect(received(solve([small(), small()], 100n * ONE)!)).to.be.closeTo(100n * ONE, 10n ** 6n);
    expect(solve([small(), small()], 121n * ONE)).to.equal(undefined);
    expect(solve([small(), small()], 100n * ONE, { split: false })).to.equal(undefined);
    expect(
      solve(
        Array.from({ length: 30 }, () => pair("ab", 1_000n)),
        900n * ONE,
      ),
    ).to.have.length(MAX_LEGS);
  });

  it("recovers a constant product from a few samples", () => {
    const { curve } = pair("ab", 1_000n);
    const samples = [1n, 30n, 300n, 1_000n].map((size) => ({
      amountIn: size * ONE,
      amountOut: curve.amountOut(size * ONE)!,
    }));
    const sampled = sampledCurve(samples, 1);
    for (const size of [ONE / 7n, 11n * ONE, 640n * ONE]) {
      expect(Number(sampled.amountOut(size)) / Number(curve.amountOut(size))).to.be.closeTo(1, 1e-9);
    }
    expect(sampled.amountOut(1_001n * ONE)).to.equal(undefined);
  });
});
