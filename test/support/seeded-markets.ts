// Random markets of real Uniswap V2 and V3 pools, for the router's tests and its benchmark.
import { BrowserProvider, type Eip1193Provider } from "ethers";
import { ethersRpc } from "../../src/adapters/ethers/rpc";
import { TestToken__factory, TestWETH__factory } from "../../src/generated";
import { DEFAULT_CALL_GAS, runTasks } from "../../src/markets/probe";
import { quoteSteps } from "../../src/markets/read-curve";
import type { Hop } from "../../src/markets/types";
import { createRouter, uniswapV2, uniswapV3 } from "../../src/solver";
import { bruteForce, type Payout, type Ways } from "./brute-force";
import { seeded } from "./faulty-proxy";
import { deployUniswapV2 } from "./uniswap-v2";
import { deployUniswapV3, type Position } from "./uniswap-v3";

export const ONE = 10n ** 18n;
/** The places that a pair can have a pool in: a V2 pair, or a V3 fee tier with its tick spacing. */
const TIERS = [undefined, [100, 1], [500, 10], [3_000, 60], [10_000, 200]] as const;

type Way = Pick<Required<Hop>, "pool" | "tokenIn" | "tokenOut">[];

/** A provider that counts its requests, and the round trips in which they are made. */
export function countingProvider(node: Eip1193Provider) {
  const counts = { requests: [] as string[], roundTrips: 0 };
  let open = 0;
  const request: Eip1193Provider["request"] = async (call) => {
    counts.requests.push(call.method);
    if (open++ === 0) counts.roundTrips++;
    try {
      // Requests that are started together must overlap, however quick the node is.
      await new Promise((resolve) => setImmediate(resolve));
      return await node.request(call);
    } finally {
      open--;
    }
  };
  const send = (method: string, params: unknown[]) => request({ method, params });
  const provider = { send, call() {}, getBlock() {} };
  const reset = () => Object.assign(counts, { requests: [], roundTrips: 0 });
  // The router takes an own `call` for a wrapper's, which it must then use.
  return { provider: Object.create(provider) as BrowserProvider, counts, reset };
}

/** The factories and WETH on a chain, and a way to add markets to them. */
export async function deploySeededMarkets(node: Eip1193Provider) {
  const provider = new BrowserProvider(node, undefined, { cacheTimeout: -1 });
  const governance = await provider.getSigner(0);
  const wethContract = await new TestWETH__factory(governance).deploy();
  const weth = await wethContract.getAddress();
  const chain = { accounts: { governance }, weth: wethContract } as never;
  const [v2, v3] = [await deployUniswapV2(chain), await deployUniswapV3(chain)];
  const sources = () => [
    uniswapV2({ factory: `${v2.factory.target}` }),
    uniswapV3({ factory: `${v3.factory.target}` }),
  ];
  const token = async (decimals = 18) =>
    (await new TestToken__factory(governance).deploy("T", "T", decimals)).getAddress();

  /** Pools of 300 to 30,000 tokens near a price of one. A V3 pool has a narrow band, and often a wide position too. */
  async function addPools(random: () => number, tokenIn: string, tokenOut: string, count: number): Promise<Way[]> {
    const tiers = [...TIERS];
    const ways: Way[] = [];
    while (ways.length < count) {
      const [tier] = tiers.splice(Math.floor(random() * tiers.length), 1);
      const depth = BigInt(Math.round(300 * 100 ** random())) * ONE;
      const skew = BigInt(Math.round(9_950 + 100 * random()));
      if (!tier) {
        const address = await (
          await v2.deployPair([tokenIn, depth], [tokenOut, (depth * skew) / 10_000n])
        ).getAddress();
        ways.push([{ pool: { kind: "uniswap-v2", address, feeBps: 30 }, tokenIn, tokenOut }]);
        continue;
      }
      const [fee, spacing] = tier;
      const edge = (most: number) => spacing * Math.ceil((150 + most * random()) / spacing);
      const positions: Position[] = [[-edge(600), edge(600), depth * 3n]];
      if (random() < 0.7) positions.push([-edge(6_000), edge(6_000), depth]);
      const pool = await v3.deployPool(tokenIn, tokenOut, fee, positions, (2n ** 96n * skew) / 10_000n);
      ways.push([{ pool: { kind: "uniswap-v3", address: await pool.getAddress(), fee }, tokenIn, tokenOut }]);
    }
    return ways;
  }

  /** What the pools' own code pays for each amount. */
  async function payouts(way: Way, amounts: number[]): Promise<Payout[]> {
    const steps = way.map((hop) => ({ ...hop, weight: 1n }));
    const context = { rpc: ethersRpc(provider), block: "latest" as const, limits: { callGas: DEFAULT_CALL_GAS } };
    const answers = await runTasks(
      context,
      amounts.map((amount) => quoteSteps(steps, BigInt(Math.floor(amount)))),
    );
    return answers.map((hops) => {
      const amount = Number(hops.at(-1)!.amountOut);
      return amount > 0 ? { amount, gas: hops.reduce((sum, { gas }) => sum + Number(gas), 0) } : undefined;
    });
  }

  /** By how many basis points the router's sale for WETH, after gas, is short of the best one on a grid. */
  async function shortfall(seed: number, steps: number): Promise<{ basisPoints: number; hops: number }> {
    const random = seeded(seed);
    const [a, c, d] = [await token(), await token(), await token()];
    const some = (from: string, to: string, most: number) =>
      addPools(random, from, to, 1 + Math.floor(most * random()));
    const detour = [...(await some(c, d, 1))[0], ...(await some(d, weth, 1))[0]];
    const ways: Ways<Way> = {
      direct: await some(a, weth, 3),
      toConnector: await some(a, c, 2),
      fromConnector: [...(await some(c, weth, 2)), detour],
    };
    const amountIn = BigInt(Math.round(3 * 200 ** random())) * ONE;
    const gasPrice = BigInt(Math.round(1e7 * 1e4 ** random()));
    const router = createRouter({ provider, weth, connectors: [c, d], sources: sources(), timeoutMs: 600_000 });
    const route = await router.route({ tokenIn: a, tokenOut: weth, amountIn, gasPrice });
    const best = await bruteForce(ways, payouts, { amount: Number(amountIn), gasCost: Number(gasPrice), steps });
    if (!route) return { basisPoints: best === -Infinity ? 0 : Infinity, hops: 0 };
    const net = Number(route.amountOut - route.gasCost!);
    return { basisPoints: best === -Infinity ? 0 : (1 - net / best) * 10_000, hops: route.hops.length };
  }

  /** Twenty pools among two tokens, WETH and one more connector. */
  async function twentyPools() {
    const random = seeded(20);
    const [a, b, c] = [await token(), await token(), await token()];
    const pairs = [
      [a, b, 5],
      [a, weth, 4],
      [weth, b, 4],
      [a, c, 2],
      [c, b, 2],
      [weth, c, 3],
    ] as const;
    for (const [from, to, count] of pairs) await addPools(random, from, to, count);
    return { a, b, c };
  }

  return { provider, governance, weth, wethContract, v2, v3, sources, token, shortfall, twentyPools };
}
