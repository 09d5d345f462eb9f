import { expect } from "chai";
import { type Wallet, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers, network } from "hardhat";
import { ethersProvider } from "../../../../src/adapters/ethers/rpc";
import { createRpc } from "../../../../src/chain/rpc";
import { atlasOptionsFromEnv } from "../../../../src/solver";
import { readUpdate } from "../../../../src/solver/venues/atlas/hints";
import { type AtlasFixture, atlasFixture, type MockSolver, type Svr } from "../../../../src/testing";
import { PriceBoundSolver__factory } from "../../../../typechain-types";
import { always, type AtlasBotOptions, BID, startAtlasBot } from "../../../support/atlas-bot";
import { startFaultyProxy } from "../../../support/faulty-proxy";

const PRICE = 1_800n * 10n ** 8n;

describe("atlasVenue, on atlas.svr()", () => {
  let atlas: AtlasFixture, svr: Svr, solver: MockSolver;
  const closers: (() => unknown)[] = [];

  async function open(options: Partial<AtlasBotOptions> = {}) {
    const module = { target: svr.control };
    const bot = await startAtlasBot(atlas, { url: svr.url, module, solvers: [solver], ...options });
    closers.unshift(() => bot.engine.kill());
    await bot.logged("feed.subscribed");
    return bot;
  }
  async function proxied() {
    const proxy = await startFaultyProxy(network.provider, {});
    closers.push(proxy.stop);
    return { proxy, client: atlas.client.connect(ethersProvider(createRpc(proxy.url), 31_337)) };
  }

  before(async () => {
    atlas = await atlasFixture(ethers);
    [svr, solver] = [await atlas.svr({ auctionMs: 120_000 }), await atlas.mockSolver()];
  });
  afterEach(async () => {
    for (const close of closers.splice(0)) await close();
  });
  after(() => svr.close());

  it("bids in both twins with one key, and counts the one that lands", async () => {
    const bot = await open({ pollMs: 500 });
    for (const lands of [0, 1, undefined] as const) {
      const { auctions, result } = await svr.update(PRICE, { twins: true, lands, bids: 1 });
      const [won, other] = lands === 1 || !auctions[0].result ? auctions.toReversed() : auctions;
      expect(won.result).to.equal(result);
      expect(other.bids.map(({ reason }) => reason?.code)).to.deep.equal(["StaleReport"]);
      const realized = -BID - result!.solvers[0].gasCharge;
      expect(await bot.ended(won.auctionId)).to.include({ status: "won", realized });
      expect(await bot.ended(other.auctionId)).to.include({ status: "lost", cause: "twin-landed", realized: 0n });
    }
    expect(bot.records.filter(({ level }) => level !== "info")).to.deep.equal([]);
  });

  it("shares no open bid between two reports, nor with shareTwins off", async () => {
    for (const shareTwins of [true, false]) {
      const gateway = await atlas.svr({ auctionMs: 120_000 });
      closers.push(() => gateway.close());
      const other = await open({ url: gateway.url, module: { target: gateway.control }, shareTwins });
      if (shareTwins) [1, 2].forEach(() => void gateway.update(PRICE));
      else void gateway.update(PRICE, { twins: true });
      expect(await other.until(() => other.endings[0])).to.include({ status: "skipped", cause: "inventory" });
    }
  });

  it("sends two bids, and keeps a slot for a reputable signer", async () => {
    const solvers = [solver, await atlas.mockSolver(), await atlas.mockSolver()];
    for (const [index, each] of solvers.entries()) {
      await open({ solvers: [each], strategy: await always(each, BID + BigInt(index)) });
    }
    const { result } = await svr.update(PRICE, { bids: 3, reputable: [solver.owner] });
    expect(result!.bundle.solverOps.map(({ bidAmount }) => bidAmount)).to.deep.equal([BID + 2n, BID]);
  });

  it("simulates a dry run at the hinted price, in one request", async () => {
    const { proxy, client } = await proxied();
    const bound = await atlas.deploySolver(new PriceBoundSolver__factory());
    const data = bound.contract.interface.encodeFunctionData("expectPrice", [svr.feed, PRICE - 1n]);
    const strategy = () => ({ action: { bidAmount: 0n, data }, gains: [], costs: [] });
    const bot = await open({ client, solvers: [bound as never], strategy, engine: { send: false } });
    const endingAt = async (price: bigint) => bot.ended((await svr.update(price, { bids: 0 })).auctions[0].auctionId);

    expect(await endingAt(PRICE - 2n)).to.include({
      status: "skipped",
      cause: "simulation",
      detail: "SolverOpReverted",
    });
    const overridden: unknown[] = [];
    proxy.intercept = ({ params }) => void (params?.[2] && overridden.push(params));
    expect(await endingAt(PRICE - 1n)).to.include({ status: "dry-run" });
    expect(overridden).to.have.length(1);
    expect(bot.records.map(({ event }) => event)).not.to.include("intent.unsimulated");
  });

  it("bids unsimulated behind a node without overrides, and says so", async () => {
    const { proxy, client } = await proxied();
    const error = { code: -32602, message: "too many arguments, want at most 2" };
    proxy.intercept = ({ method, params }) => (method === "eth_call" && params?.[2] ? { error } : undefined);
    const bot = await open({ client });
    expect((await svr.update(PRICE, { bids: 1 })).result?.status).to.equal("won");
    expect(await bot.logged("intent.unsimulated")).to.include({ level: "warn", reason: "no-overrides" });
  });

  it("frees the signer of a dropped bid for the very next auction", async () => {
    const [failing, sound] = [await always(solver, BID, { fault: "revert" }), await always(solver)];
    const plans = [failing, sound];
    const bot = await open({ simulateHints: false, pollMs: 2_000, strategy: () => plans.shift()!() });
    const dropped = await svr.update(PRICE, { bids: 1 });
    expect((await svr.update(PRICE, { bids: 1 })).result?.status).to.equal("won");
    expect(await bot.ended(dropped.auctions[0].auctionId)).to.include({ cause: "SolverOpReverted", costless: true });
  });

  it("logs a result query that fails, without its URL", async () => {
    const { proxy } = await proxied();
    const { resultsUrl, openBidsPerSigner } = await atlasOptionsFromEnv({
      ...{ RPC_URL: proxy.url, GATEWAY_URL: svr.url, MODULES: svr.control, SOLVERS: solver.address },
      ...{ PRIVATE_KEYS: (solver.owner as Wallet).privateKey, RESULTS_URL: proxy.url, OPEN_BIDS_PER_SIGNER: "1" },
    });
    expect([resultsUrl, openBidsPerSigner]).to.deep.equal([proxy.url, 1]);
    const strategy = await always(solver, BID, { fault: "revert" });
    const bot = await open({ resultsUrl, simulateHints: false, strategy });
    await svr.update(PRICE, { bids: 1 });
    await svr.update(PRICE, { bids: 0 });
    expect(await bot.logged("result.error")).to.include({ level: "warn" });
    expect(JSON.stringify(bot.records)).not.to.include("127.0.0.1");
  });

  it("skips and counts hints that are malformed, or that disagree", async () => {
    const other = (await svr.update(PRICE + 5n, { bids: 0 })).hints;
    const bot = await open({ strategy: () => expect.fail("The strategy was asked"), engine: { metrics: { port: 0 } } });
    const faults = [
      { medianPrice: PRICE + 1n },
      { medianPrice: "1800" },
      { aggregator: ZeroAddress },
      { aggregator: "feed", forwardData: undefined },
      { rawReport: other.rawReport },
      { rawReport: other.rawReport, forwardData: undefined },
      { rawReport: "0x1234", forwardData: undefined },
      { forwardData: other.forwardData.slice(0, 400) },
    ];
    for (const hints of faults) {
      const [{ auctionId }] = (await svr.update(PRICE, { bids: 0, hints })).auctions;
      expect(await bot.ended(auctionId), Object.keys(hints).join()).to.include({
        status: "skipped",
        cause: "bad-hint",
      });
    }
    expect(await (await fetch(new URL("/metrics", bot.engine.metricsUrl))).text()).to.match(
      /cause="bad-hint"[^\n]*\} 8\n/,
    );
  });

  it("reads any hints without throwing, and takes those of other modules", async () => {
    const { hints } = await svr.update(PRICE, { bids: 0 });
    const value = fc.oneof(
      fc.jsonValue(),
      fc.nat(1_000).map((length) => hints.forwardData.slice(0, length)),
    );
    const changes = fc.dictionary(fc.constantFrom(...Object.keys(hints)), value);
    for (const change of fc.sample(changes, { seed: 19, numRuns: 300 })) {
      const update = readUpdate({ ...hints, ...change });
      if (update && !("skip" in update)) expect(update.price).to.equal(PRICE);
    }
    const aggregator = svr.aggregator.toLowerCase();
    const asCall = { aggregator, medianPrice: "0x05", rawReport: `0x12345678${"00".repeat(32)}` };
    expect(readUpdate(asCall)).to.deep.equal({ aggregator, price: 5n, twins: undefined });
    expect(readUpdate({ pools: [aggregator] })).to.equal(undefined);
  });
});
