// The liquidation bot: from a hint to a signed bid, and its choices against brute force.
import { createRequire } from "node:module";
import { parseEther, parseUnits, toQuantity, Wallet, ZeroAddress } from "ethers";
import { botEnvironment } from "../scripts/demo/bot-project";
import { type AtlasAuction, type Intent, type LiquidatorOptions, setUpLiquidator } from "../src/solver";
import { createBot } from "../src/solver/bot/context";
import { botEnv } from "../src/solver/bot/env";
import { atlasOptionsFromEnv } from "../src/solver/venues/atlas/environment";
import { priceBid, readTerms } from "../src/solver/venues/atlas/terms";
import { anvilFixture } from "../test/support/anvil-fixture";
import { startFaultyProxy } from "../test/support/faulty-proxy";
import { seededLiquidations } from "../test/support/seeded-liquidations";
import { deployUniswapV3 } from "../test/support/uniswap-v3";
import { AaveSolver__factory } from "../typechain-types";
import { NEW_PRICE, storeIndex } from "./lending";
import type { Row } from "./measure";

// The template imports the package by its name, which this folder's type check cannot follow.
const { decide } = createRequire(__filename)("../templates/solvers/aave/AaveSolver.strategy") as {
  decide: (...args: [...Parameters<LiquidatorOptions["decide"]>, object]) => ReturnType<LiquidatorOptions["decide"]>;
};

const MARKETS = 200;
const WARM_UP = 50;
const AUCTIONS = 300;
const NEVER_MS = 3_600_000;

/** The scaffolded `aave` strategy and a signature, on 50,000 synthetic borrowers and two real Uniswap V3 pools. */
export async function latencyRows(): Promise<Row[]> {
  const node = await anvilFixture();
  const { atlas } = node;
  const token = await atlas.deployToken({ decimals: 8 });
  const aave = await atlas.deployAave({ reserves: [{ token, price: parseUnits("60000", 8) }] });
  const uniswap = await deployUniswapV3(atlas);
  for (const fee of [100, 500]) {
    await uniswap.deployFullRange([atlas.weth, parseEther("50000")], [aave.debt, parseUnits("97000000", 6)], fee);
  }
  const module = await (await atlas.mockModule({ solverGasLimit: 6_000_000 })).getAddress();
  const solver = await (await atlas.deploySolver(new AaveSolver__factory())).addBidder();
  const directory = await storeIndex(node, aave, 50_000);

  const proxy = await startFaultyProxy(node.rpcUrl);
  const target = { rpcUrl: proxy.url, gatewayUrl: "ws://127.0.0.1/unused", module };
  const env: Record<string, string> = {
    ...botEnvironment(target, solver),
    V3_FACTORIES: await uniswap.factory.getAddress(),
  };
  const [options, stop] = [await atlasOptionsFromEnv(env), new AbortController()];
  const bot = await createBot(options, { env: botEnv(env), log: () => {}, signal: stop.signal });
  // With no refreshes in the background, every request that is counted is the strategy's.
  const quiet = {
    ...bot,
    every: () => {},
    createRouter: () => bot.createRouter({ refreshMs: NEVER_MS, timeoutMs: NEVER_MS }),
  };
  const config = { liquidator: { address: aave.address }, bidPercent: 50 };
  const { strategy } = await setUpLiquidator(quiet, {
    ...{ protocol: "aave", address: aave.address, directory },
    decide: (auction, state) => decide(auction, state, config),
  });
  const terms = (await readTerms(options.client, [module])).get(module)!;
  const signer = new Wallet(env.PRIVATE_KEYS);

  async function time(index: number): Promise<number> {
    const hints = { aggregator: aave.feed, medianPrice: toQuantity(NEW_PRICE - BigInt(index)) };
    const fields = {
      to: atlas.addresses.atlas,
      control: module,
      dapp: module,
      userOpHash: `0x${"11".repeat(32)}`,
      hints,
    };
    const hidden = { from: ZeroAddress, value: 0n, data: "0x" };
    const partialOp = { ...fields, ...hidden, chainId: 31_337n, gas: 500_000n, maxFeePerGas: 10n ** 8n, deadline: 0n };
    const maxCharge: AtlasAuction["maxCharge"] = (bid) => priceBid(partialOp, terms, { ...bid, bidAmount: 0n }).charge;
    const payload = { ...partialOp, auctionId: `${index}`, bidToken: ZeroAddress, maxCharge };
    const start = performance.now();
    const plan = await strategy({ payload } as unknown as Intent<AtlasAuction>);
    if (!plan || "skip" in plan) throw new Error(`The strategy skipped: ${plan?.skip}.`);
    const { draft } = priceBid(partialOp, terms, plan.action);
    await options.client.signSolverOperation({ ...draft, from: signer.address, solver: solver.address }, signer);
    return performance.now() - start;
  }
  async function pass(count: number): Promise<number[]> {
    const times = [];
    for (let index = 0; index < count; index++) times.push(await time(index));
    return times;
  }
  await pass(WARM_UP);
  proxy.reset();
  // The lowest of three passes leaves out the time in which the machine ran something else.
  const passes = [await pass(AUCTIONS), await pass(AUCTIONS), await pass(AUCTIONS)];
  const times = passes[0].map((_, index) => Math.min(...passes.map((each) => each[index]))).sort((a, b) => a - b);
  const requests = proxy.requests.length;
  stop.abort();
  proxy.stop();
  await node.stop();
  return [
    { figure: "Hint to signed bid, median", unit: "ms", value: times[AUCTIONS / 2] },
    { figure: "Hint to signed bid, p99", unit: "ms", value: times[AUCTIONS * 0.99], target: { max: 25 } },
    { figure: "Requests besides the simulation", unit: "requests", value: requests, target: { max: 0 } },
  ];
}

/** What the choices really leave after gas. Where one beats brute force, it counts as only equal. */
export function choiceRows(): Row[] {
  const results = Array.from({ length: MARKETS }, (_, seed) => {
    const market = seededLiquidations(seed, 3);
    const [choice, best] = [market.choose(), market.bruteForce()];
    const net = "skip" in choice ? 0 : market.carryOut(choice).net || 0;
    return { best, net, ours: Math.min(net, best) };
  });
  const total = (side: "ours" | "net" | "best"): number => results.reduce((sum, result) => sum + result[side], 0);
  const worst = Math.min(...results.filter(({ best }) => best > 0).map(({ ours, best }) => ours / best));
  return [
    {
      figure: "Profit of brute force's, in 200 markets",
      unit: "%",
      value: (100 * total("ours")) / total("best"),
      target: { min: 99 },
    },
    { figure: "The same, with what beats brute force", unit: "%", value: (100 * total("net")) / total("best") },
    { figure: "The same in the worst of them", unit: "%", value: 100 * worst },
  ];
}
