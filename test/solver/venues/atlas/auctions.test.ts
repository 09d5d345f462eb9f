import { once } from "node:events";
import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import type { AtlasAuction, Intent } from "../../../../src/solver";
import {
  type AtlasFixture,
  atlasFixture,
  type Gateway,
  type MockModule,
  type MockSolver,
} from "../../../../src/testing";
import { DirectSolver__factory } from "../../../../typechain-types";
import { always, BID, type AtlasBotOptions, GAIN, startAtlasBot } from "../../../support/atlas-bot";
import { startRelay } from "../../../support/relay";

describe("atlasVenue, in the gateway's auctions", () => {
  let atlas: AtlasFixture, gateway: Gateway, module: MockModule, solver: MockSolver, rival: MockSolver;
  const closers: (() => unknown)[] = [];
  const call = { to: ZeroAddress, data: "0x1234" };
  const auction = (changes = {}) => gateway.auction({ module, call, bids: 1, ...changes });

  async function open(options: Partial<AtlasBotOptions> = {}, fixture = atlas) {
    const bot = await startAtlasBot(fixture, { url: gateway.url, module, solvers: [solver], ...options });
    closers.push(() => bot.engine.kill());
    return bot;
  }

  before(async () => {
    atlas = await atlasFixture(ethers);
    [module, solver, rival] = [await atlas.mockModule(), await atlas.mockSolver(), await atlas.mockSolver()];
  });
  beforeEach(async () => {
    gateway = await atlas.gateway({ auctionMs: 120_000 });
    closers.push(() => gateway.close());
  });
  afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

  for (const hints of [undefined, { pools: [ZeroAddress] }]) {
    it(`wins and loses ${hints ? "with" : "without"} hints, and reports what each cost`, async () => {
      const [ours, theirs] = [await open(), await open({ solvers: [rival], strategy: await always(rival, BID - 1n) })];
      const result = await auction({ hints, bids: 2 });
      const [won, lost] = [await ours.ended(result.auctionId), await theirs.ended(result.auctionId)];

      const [winner, loser] = result.solvers;
      expect(won).to.include({ status: "won", hash: result.hash, realized: -BID - winner.gasCharge });
      expect(lost).to.include({ status: "lost", cause: "outbid", realized: -loser.gasCharge });
      const maxCharge = await atlas.client.estimateWinCharge(result.bundle.userOp, result.bundle.solverOps[0]);
      if (hints) expect(won.quoted).to.be.within(GAIN - BID - (maxCharge * 102n) / 100n, GAIN - BID - maxCharge);
      else expect(won.quoted).to.equal(GAIN - BID - maxCharge);
    });
  }

  it("bids in the module's token, and shows the strategy the call", async () => {
    const inWeth = await atlas.mockModule({ bidToken: atlas.weth });
    const [plan, seen] = [await always(solver), [] as Intent<AtlasAuction>[]];
    const bot = await open({ module: inWeth, strategy: (intent) => (seen.push(intent), plan()) });
    const result = await auction({ module: inWeth });

    expect(await bot.ended(result.auctionId)).to.include({ realized: -BID - result.solvers[0].gasCharge });
    expect(seen[0].payload).to.include({ bidToken: atlas.weth.target, data: call.data });
    expect(seen[0].counterparties).to.deep.equal([atlas.accounts.user.address]);
  });

  it("keeps back a bid that fails its simulation", async () => {
    const bot = await open({ strategy: await always(solver, BID, { fault: "underpay" }) });
    void auction();
    expect(await bot.until(() => bot.endings[0])).to.include({ cause: "simulation", detail: "BidNotPaid" });
  });

  it("learns that it lost an auction whose metacall left its bid out", async () => {
    const bot = await open({ strategy: await always(solver, BID, { fault: "revert" }) });
    await open({ solvers: [rival] });
    const { auctionId, hash } = await auction({ hints: {}, bids: 2 });
    expect(await bot.ended(auctionId)).to.include({ status: "lost", cause: "outbid", hash });
  });

  it("passes over a signer whose bond is too small", async () => {
    const bot = await open({ solvers: [await atlas.mockSolver({ bond: 1n }), solver] });
    for (const hints of [undefined, {}]) {
      const result = await auction({ hints });
      expect(result).to.be.wonBy(solver);
      await bot.ended(result.auctionId);
    }
  });

  it("wins two auctions of one block with two signers", async () => {
    const bot = await open({ solvers: [solver, rival] });
    const results = await Promise.all([auction({ hints: {} }), auction({ hints: {} })]);

    expect(results.map(({ winners }) => winners[0].solver)).to.have.members([solver.address, rival.address]);
    for (const { auctionId, hash } of results) expect(await bot.ended(auctionId)).to.include({ status: "won", hash });
  });

  for (const like of ["base", "arbitrum"] as const) {
    for (const gasPrice of [10n ** 7n, 10n ** 10n]) {
      it(`wins on a chain like ${like} at a price of ${gasPrice}, with the least bond that it asks for`, async () => {
        const rollup = await atlasFixture(ethers, { like, l1Fee: like === "base" ? 10n ** 11n : 10n ** 9n });
        const [there, own] = [await rollup.gateway(), await rollup.mockModule()];
        const poor = await rollup.mockSolver({ bond: 0 });
        closers.push(() => there.close());
        const bot = await open({ url: there.url, module: own, solvers: [poor] }, rollup);
        const request = { module: own, call, hints: {}, bids: 1, gasPrice, userOp: { maxFeePerGas: gasPrice } };

        void there.auction(request);
        const { cause, detail } = await bot.until(() => bot.endings[0]);
        expect(cause).to.equal("inventory");
        await rollup.client.connect(poor.owner).bond(/(\d+) of [^(]*\(bond\)/.exec(detail!)![1]);
        await ethers.provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x1"]);

        const result = await there.auction(request);
        expect(result).to.be.wonBy(poor);
        expect((await bot.ended(result.auctionId)).quoted).to.be.at.most(GAIN - BID - result.solvers[0].gasCharge);
      });
    }
  }

  it("simulates a shown call on a chain like Base", async () => {
    const base = await atlasFixture(ethers, { like: "base" });
    const [there, own, ours] = [await base.gateway(), await base.mockModule(), await base.mockSolver()];
    closers.push(() => there.close());
    const strategy = await always(ours, BID, { fault: "underpay" });
    const bot = await open({ url: there.url, module: own, solvers: [ours], strategy }, base);

    void there.auction({ module: own, call, bids: 1 });

    expect(await bot.until(() => bot.endings[0])).to.include({ cause: "simulation", detail: "BidNotPaid" });
  });

  it("signs limits as the kit reads them, with a gas cap that the auction stays under", async () => {
    const keyed = await (await atlas.deploySolver(new DirectSolver__factory())).addBidder();
    const action = { bidAmount: 0n, data: "0x", limits: { minProfit: 0n } };
    const strategy = () => ({ action, gains: [{ chainId: 31_337, token: ZeroAddress, amount: GAIN }], costs: [] });
    const bot = await open({ bidders: [{ signer: keyed.bidder, contract: keyed.address }], strategy });

    const result = await auction();
    const { data } = result.bundle.solverOps[0];
    expect(result).to.be.wonBy(keyed);
    expect(data).to.equal(await keyed.contract.withLimits("0x", data.slice(0, 66), 0n));
    await bot.ended(result.auctionId);

    action.limits.minProfit = 1n;
    void auction();
    expect(await bot.until(() => bot.endings[1])).to.include({ cause: "simulation", detail: "SolverOpReverted" });
  });

  for (const [way, what] of [
    ["up", "bid"],
    ["down", "answer"],
  ] as const) {
    it(`settles once when the socket drops in mid-auction, and the ${what} is lost`, async () => {
      const relay = await startRelay(gateway.url);
      closers.push(relay.close);
      const plan = await always(solver);
      const bot = await open({ url: relay.url, strategy: () => ((relay.loses = way), plan()) });
      // The rival's bid closes the auction, and waits until ours has met the drop.
      const rivalPlan = await always(rival, BID - 1n);
      const late = () => bot.logged("feed.subscribed", 1).then(rivalPlan);
      await open({ solvers: [rival], strategy: late, engine: { limits: { stepMs: 120_000 } } });
      const before = await atlas.client.getBond(solver.owner);
      void once(relay.events, "lost").then(relay.cut);

      const result = await auction({ hints: {}, bids: 2 });

      expect(result).to.be.wonBy(solver);
      expect(result.bids.map(({ solverOp }) => solverOp.solver)).to.have.members([solver.address, rival.address]);
      expect(await bot.ended(result.auctionId)).to.include({ status: "won" });
      expect((await atlas.client.getBond(solver.owner)).wins).to.equal(before.wins + 1n);
    });
  }
});
