import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, MaxUint256, resolveAddress, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { buildObjective, buildPlan } from "../../src/sdk";
import { encodeRoute } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import {
  ArbitrageSolver__factory,
  DirectSolver__factory,
  ExPostSolver__factory,
  InvertBidSolver__factory,
  LiquidationSolver__factory,
  MarketMakerSolver__factory,
  ProxySolver__factory,
  SchedulingSolver__factory,
  Thief__factory,
} from "../../typechain-types";
import { provide } from "../support/provide";

const STOCK = 1_000_000n;
const DAILY_LIMIT = 1_500n;
const DAY = 86_400;
const TURNS = process.env.FULL_TESTS === "1" ? 400 : 24;

/** Indexes into the assets: the native token, WETH and two others. The fifth is the thief's own token. */
const anyAsset = fc.nat(4);
const amount = fc.constantFrom(0n, 0n, 1n, 1_000n, STOCK);
const attempt = fc.record({
  bidAsset: anyAsset,
  bid: amount,
  loan: fc.constantFrom(0n, 0n, 0n, 1_000n),
  order: fc.shuffledSubarray([1, 2, 3], { minLength: 3 }),
  amount,
  takes: fc.boolean(),
  giftAmount: fc.constantFrom(0n, 2_000n, 2_000n),
  giftAsset: fc.constantFrom(2, 3),
  callsBack: fc.constantFrom(true, true, true, false),
  switchesTokens: fc.boolean(),
  steps: fc.array(fc.tuple(fc.constantFrom("transfer", "approve", "pay", "call"), anyAsset), { maxLength: 2 }),
  waitSeconds: fc.constantFrom(0, 0, 0, DAY / 2, DAY),
});
type Attempt = typeof attempt extends fc.Arbitrary<infer Value> ? Value : never;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { governance, user } = atlas.accounts;
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken({ kind: "no-return" })];
  const [thief, twin] = [await new Thief__factory(governance).deploy(), await new Thief__factory(governance).deploy()];
  const [planner, assets] = [await atlas.mockObjectiveModule(), [ZeroAddress, atlas.weth, a, b, thief]];
  const modules = [];
  for (const bidToken of assets) modules.push(await atlas.mockModule({ bidToken }));
  await atlas.weth.deposit({ value: 10n * STOCK });
  for (const pool of [thief, twin]) {
    for (const token of [a, b]) await token.mint(pool, 1n);
    await atlas.weth.transfer(pool, 1n);
  }
  const solvers = {
    direct: await atlas.deploySolver(new DirectSolver__factory()),
    exPost: await atlas.deploySolver(new ExPostSolver__factory()),
    proxy: await atlas.deploySolver(new ProxySolver__factory(), thief),
    invert: await atlas.deploySolver(new InvertBidSolver__factory()),
    arbitrage: await atlas.deploySolver(new ArbitrageSolver__factory()),
    maker: await atlas.deploySolver(new MarketMakerSolver__factory()),
    liquidation: await atlas.deploySolver(new LiquidationSolver__factory()),
    objective: await atlas.deploySolver(new SchedulingSolver__factory(), planner),
  };
  for (const solver of Object.values(solvers)) {
    await user.sendTransaction({ to: solver, value: STOCK });
    await atlas.weth.transfer(solver, STOCK);
    for (const token of [a, b]) await token.mint(solver, STOCK);
  }
  const { contract: scheduler } = solvers.objective;
  for (const asset of [ZeroAddress, a]) await scheduler.setDailyLimit(asset, DAILY_LIMIT);
  await scheduler.setCallAllowed(thief, "0x12345678", true);
  // The thief is the user too, of modules that the owner trusts.
  const intents = [await atlas.mockIntentModule(), await atlas.mockIntentModule({ invert: true })];
  for (const module of intents) await solvers.maker.contract.setTrustedModule(module, true);
  for (const asset of [ZeroAddress, a]) await solvers.maker.contract.setDailyLimit(asset, DAILY_LIMIT);
  for (const token of [atlas.weth, a, b]) {
    await provide(atlas.weth, await token.getAddress(), user.address, 1_000n * STOCK);
    await token.connect(user).approve(atlas.addresses.atlas, MaxUint256);
  }
  const pools = [
    await atlas.deployPool([atlas.weth, STOCK], [a, 2n * STOCK]),
    await atlas.deployPool([atlas.weth, STOCK], [a, STOCK]),
  ];
  return { atlas, user, a, thief, twin, planner, intents, pools, assets, modules, solvers };
}

type World = Awaited<ReturnType<typeof deploy>>;

/** The user's call and the strategy's, as the thief would have them. */
async function callsOf(world: World, preset: keyof World["solvers"], tried: Attempt) {
  const { user, a, thief, planner, assets, solvers } = world;
  const path = tried.order.map((index) => assets[index]);
  const addressOf = (asset: unknown) => resolveAddress(asset as AddressLike);
  const hop = async (pool: unknown, tokenOut: unknown) => {
    const address = await addressOf(pool);
    const kinds = [
      { kind: "adapter", address, data: "0x" },
      { kind: "uniswap-v2", address, feeBps: 30 },
    ] as const;
    return { pool: kinds[pool === thief ? 0 : 1], tokenOut: await addressOf(tokenOut) };
  };
  if (preset === "maker") {
    const { fillAlongRoute, fillFromInventory } = solvers.maker.contract;
    const module = world.intents[Number(tried.switchesTokens)];
    const intent = {
      tokenSold: path[0],
      sold: STOCK,
      tokenBought: assets[2 * (tried.bidAsset % 2)],
      bought: tried.bid && 1_000n,
    };
    const route = encodeRoute({ hops: [await hop(thief, assets[tried.giftAsset])] });
    const strategy = tried.takes
      ? await fillAlongRoute.populateTransaction(route, path[tried.callsBack ? 0 : 1], assets[tried.giftAsset], 0n)
      : await fillFromInventory.populateTransaction();
    return { module, call: await module.swap.populateTransaction(intent), strategy };
  }
  if (preset !== "objective") {
    const [cheap, dear] = world.pools;
    const trip = encodeRoute({ hops: [await hop(cheap, a), await hop(tried.takes ? thief : dear, assets[1])] });
    const strategies = {
      direct: () => solvers.direct.contract.solve.populateTransaction(thief, path, tried.amount),
      exPost: () => solvers.exPost.contract.solve.populateTransaction(thief, path, tried.amount),
      proxy: () => solvers.proxy.contract.forward.populateTransaction("0x12345678"),
      invert: () => solvers.invert.contract.fill.populateTransaction(thief, [assets[tried.bidAsset], a], 1n),
      arbitrage: () => solvers.arbitrage.contract.arbitrage.populateTransaction([trip, trip], tried.amount, 0n),
      liquidation: () => solvers.liquidation.contract.liquidate.populateTransaction(thief, thief, thief, ZeroAddress),
    };
    return { module: world.modules[tried.bidAsset], call: { to: user }, strategy: await strategies[preset]() };
  }

  const { act, limitLoss, solve } = solvers.objective.contract;
  const steps = [];
  for (const [kind, index] of tried.steps) {
    const token = assets[index || 2];
    steps.push(await limitLoss.populateTransaction(kind === "pay" ? ZeroAddress : token, MaxUint256));
    if (kind === "pay") steps.push(await act.populateTransaction(thief, tried.amount, "0x"));
    else if (kind === "call") steps.push(await act.populateTransaction(thief, 0n, "0x12345678"));
    else {
      const { data } = await a[kind].populateTransaction(thief, tried.amount);
      steps.push(await act.populateTransaction(token, 0n, data));
    }
  }
  const objective = await buildObjective({ calls: [{ to: thief, data: "0x12345678" }] });
  const strategy = await solve.populateTransaction(buildPlan(objective, { steps: [...steps, 0] }));
  return { module: planner, call: await planner.pursue.populateTransaction(objective), strategy };
}

describe("a solver preset whose bidding key is stolen", () => {
  const presets = ["direct", "exPost", "proxy", "invert", "arbitrage", "liquidation", "objective", "maker"] as const;
  for (const [seed, preset] of presets.entries()) {
    it(`${preset}: loses no more than its owner's limits allow, and keeps no approval`, async () => {
      const world = await loadFixture(deploy);
      const { atlas, thief, twin, assets } = world;
      const solver = await world.solvers[preset].addBidder();
      const holdings = () => Promise.all(assets.slice(0, 4).map((asset) => atlas.balanceOf(solver, asset)));
      const hasInventory = preset === "objective" || preset === "maker";
      const losses: { index: number; at: number; amount: bigint }[] = [];
      const statuses = new Set<string>();

      for (const tried of fc.sample(attempt, { seed, numRuns: TURNS })) {
        const tokens = tried.order.map((index) => assets[index]);
        const script = { ...tried, victim: solver.address, tokens, gift: assets[tried.giftAsset] };
        for (const contract of [thief, twin]) await contract.setScript(script);
        if (tried.waitSeconds) await time.increase(tried.waitSeconds);
        const { module, call, strategy } = await callsOf(world, preset, tried);
        const data = await solver.contract.withLimits(strategy.data, MaxUint256, 0n);
        const before = await holdings();

        // An arbitrage trades nothing but its loan.
        const solvers = [solver.bid(tried.bid, { data, value: preset === "arbitrage" ? 10_000n : tried.loan })];
        statuses.add((await atlas.metacall({ module, call, solvers })).status);

        const at = await time.latest();
        for (const [index, held] of (await holdings()).entries()) {
          if (held < before[index]) losses.push({ index, at, amount: before[index] - held });
          const recent = losses.filter((loss) => loss.index === index && loss.at > at - DAY);
          const allowed = hasInventory && [0, 2].includes(index) ? DAILY_LIMIT : 0n;
          const lost = recent.reduce((sum, loss) => sum + loss.amount, 0n);
          expect(lost, fc.stringify(tried)).to.be.at.most(allowed);
        }
        for (const token of [atlas.weth, world.a, assets[3] as typeof world.a]) {
          expect(await token.allowance(solver, thief), fc.stringify(tried)).to.equal(0n);
        }
      }
      // Otherwise the attempts might all have failed for a reason that has nothing to do with the limits.
      expect(statuses).to.include("won");
      expect(statuses.size).to.be.above(1);
      if (hasInventory) expect(losses).to.have.length.above(0);
    });
  }
});
