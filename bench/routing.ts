// The router on Uniswap's real pools, on Hardhat 2's in-process network.
import { createRouter } from "../src/solver";
import { seeded } from "../test/support/faulty-proxy";
import { privateNetwork } from "../test/support/network";
import { countingProvider, deploySeededMarkets, ONE } from "../test/support/seeded-markets";
import type { Row } from "./measure";

const MARKETS = 100;
const GRID_STEPS = 50;
const WARM_UP = 1_000;
const WARM_ROUTES = 5_000;
const COMPARED_ROUTES = 40;
const GAS_PRICES = [10n ** 7n, 10n ** 9n, 3n * 10n ** 10n];

/** The router's best split against one found by brute force. */
export async function splitRows(): Promise<Row[]> {
  const markets = await deploySeededMarkets(await privateNetwork({}));
  let worst = -Infinity;
  for (let seed = 0; seed < MARKETS; seed++) {
    worst = Math.max(worst, (await markets.shortfall(seed, GRID_STEPS)).basisPoints);
    if (seed % 10 === 9) console.error(`  ${seed + 1} of ${MARKETS} markets`);
  }
  return [
    { figure: "Worst of 100 splits, short of brute force", unit: "basis points", value: worst, target: { max: 2 } },
  ];
}

/** What a cold and a warm route over twenty pools cost. */
export async function routingRows(): Promise<Row[]> {
  const node = await privateNetwork({});
  const { weth, sources, twentyPools } = await deploySeededMarkets(node);
  const { a, b, c } = await twentyPools();
  const { provider, counts, reset } = countingProvider(node);
  const options = { provider, weth, connectors: [c], timeoutMs: 600_000, refreshMs: 600_000 };
  const [cold, warm] = [0, 1].map(() => createRouter({ ...options, sources: sources() }));

  await cold.route({ tokenIn: a, tokenOut: b, amountIn: 500n * ONE });
  const { roundTrips } = counts;
  await warm.keepWarm([{ tokenIn: a, tokenOut: b }]);
  await node.request({ method: "evm_mine" });
  reset();
  await warm.refresh();
  const refreshCalls = counts.requests.filter((method) => method === "eth_call").length;

  const random = seeded(1);
  const requests = Array.from({ length: WARM_UP + WARM_ROUTES }, (_, index) => {
    const amount = BigInt(Math.round(1e17 * 2e4 ** random()));
    const size = index % 2 === 0 ? { amountIn: amount } : { amountOut: amount };
    return { tokenIn: a, tokenOut: b, gasPrice: GAS_PRICES[index % GAS_PRICES.length], ...size };
  });
  reset();
  const time = (request: (typeof requests)[number]): number => {
    const start = performance.now();
    if (!warm.warmRoute(request)) throw new Error("A warm route is missing.");
    return performance.now() - start;
  };
  // The lower of two passes leaves out the time in which the machine ran something else.
  const [first, second] = [requests.map(time), requests.map(time)];
  const times = first
    .map((ms, index) => Math.min(ms, second[index]))
    .slice(WARM_UP)
    .sort((x, y) => x - y);
  const warmRequests = counts.requests.length;

  let gap = 0;
  for (const request of requests.slice(0, COMPARED_ROUTES)) {
    const [one, other] = [warm.warmRoute(request)!, (await cold.route(request))!];
    const side = "amountIn" in request ? "amountOut" : "amountIn";
    gap = Math.max(gap, Math.abs(Number(one[side]) / Number(other[side]) - 1) * 10_000);
  }
  warm.stop();
  return [
    { figure: "A cold route over 20 pools", unit: "round trips", value: roundTrips, target: { max: 3 } },
    { figure: "Calls in a refresh", unit: "requests", value: refreshCalls, target: { max: 1 } },
    { figure: "Requests for warm routes", unit: "requests", value: warmRequests, target: { max: 0 } },
    { figure: "A warm route, median", unit: "ms", value: times[WARM_ROUTES / 2] },
    { figure: "A warm route, p99", unit: "ms", value: times[WARM_ROUTES * 0.99], target: { max: 2 } },
    { figure: "A warm route against a cold one, worst", unit: "basis points", value: gap, target: { max: 5 } },
  ];
}
