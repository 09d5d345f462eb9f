import { readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { type ContractFactory, MaxUint256, parseEther, parseUnits, WeiPerEther } from "ethers";
import { BotProcess } from "../../../scripts/demo/bot-process";
import { botEnvironment, scaffoldBot } from "../../../scripts/demo/bot-project";
import { dollars, price, setUpMarket } from "../../../scripts/demo/market";
import type { AtlasFixture, Solver } from "../../../src/testing";
import { AaveSolver__factory, MorphoSolver__factory } from "../../../typechain-types";
import { type AnvilFixture, anvilFixture } from "../../support/anvil-fixture";
import { type FaultyProxy, startFaultyProxy } from "../../support/faulty-proxy";
import { emptyFolder } from "../../support/scratch";
import { deployUniswapV3 } from "../../support/uniswap-v3";

describe("scaffolded liquidation bots, behind a node with a 10-block log cap and no batches", () => {
  let chain: AnvilFixture, proxy: FaultyProxy, svr: Awaited<ReturnType<AtlasFixture["svr"]>>;
  let market: Awaited<ReturnType<typeof setUpMarket>>;
  const running: BotProcess[] = [];

  async function project(preset: string, factory: ContractFactory) {
    const solver: Solver = await (await chain.atlas.deploySolver(factory)).addBidder();
    const root = emptyFolder();
    const command = scaffoldBot(root, "Mine", preset);
    const target = { rpcUrl: proxy.url, gatewayUrl: svr.url, module: svr.control };
    const env = { ...botEnvironment(target, solver), ...market.variables, SEND: "true", AUCTION_MS: "120000" };
    function launch(changes: Record<string, string> = {}): BotProcess {
      running.push(new BotProcess(command, root, { ...env, METRICS_PORT: "off", ...changes }));
      return running.at(-1)!;
    }
    return { solver, root, launch };
  }

  /** Auctions a price, and gives how the bot says that it ended. */
  async function win(bot: BotProcess, solver: Solver, to: number) {
    await bot.logged("feed.subscribed");
    const { result, auctions } = await svr.update(price(to), { bids: 1 });
    expect(result, bot.output).to.be.wonBy(solver);
    const ending = await bot.logged("intent.ended", auctions[0].auctionId);
    expect(BigInt(ending.realized!)).to.be.at.least(BigInt(ending.quoted!));
    return result!;
  }

  before(async () => {
    chain = await anvilFixture({ like: "base" });
    svr = await chain.atlas.svr({ auctionMs: 120_000, cutoff: 3_600 });
    market = await setUpMarket(chain.atlas, svr.feed);
    proxy = await startFaultyProxy(chain.rpcUrl, { maxLogBlocks: 10, batch: { max: 0, refusal: "null-id" } });
  });
  afterEach(async () => {
    await Promise.all(running.splice(0).map((bot) => bot.stop("SIGKILL")));
    await svr.setPrice(price(2_000));
  });
  after(async () => {
    proxy.stop();
    await svr.close();
    await chain.stop();
  });

  it("aave: keeps winning across kill -9, and then takes what an unsold update leaves", async () => {
    const { aave, open } = market;
    const { solver, root, launch } = await project("aave", new AaveSolver__factory());
    const isUnder = async (borrower: string) => (await aave.healthOf(borrower)) < WeiPerEther;
    const early = [await open(20, 31_600), await open(1, 1_580), await open(5, 7_900)];
    const late = await open(10, 15_100);

    const first = launch();
    await win(first, solver, 1_850);
    for (const borrower of early) expect(await isUnder(borrower)).to.equal(false);
    expect(await first.stop("SIGKILL")).to.equal("SIGKILL");
    expect(readdirSync(path.join(root, "bots", "Mine.index")).join()).to.match(/aave-.*\.jsonl/);

    const missed = await open(10, 14_790);
    await chain.provider.send("anvil_mine", ["0x28"]);
    const second = launch();
    await win(second, solver, 1_775);
    expect([await isUnder(late), await isUnder(missed)]).to.deep.equal([false, false]);

    // A key pays the gas of a turn outside Atlas.
    await chain.atlas.accounts.user.sendTransaction({ to: solver.bidder.address, value: parseEther("1") });
    const unsold = await open(10, 14_190);
    const { result } = await svr.update(price(1_700), { auctionMs: 1, hints: { aggregator: undefined } });
    expect([result, await isUnder(unsold)]).to.deep.equal([undefined, false]);
    await svr.passCutoff();
    await second.until(
      ({ event, venue, status }) => event === "intent.ended" && venue === "direct" && status === "won",
    );
    expect(await isUnder(unsold)).to.equal(false);
  });

  it("morpho: liquidates in two markets with one bid, and pays it from a collateral that is not WETH", async () => {
    const { atlas } = chain;
    const { aave, uniswap } = market;
    const staked = await atlas.deployToken();
    await uniswap.deployFullRange([staked, parseEther("4000")], [atlas.weth, parseEther("4000")], 100);
    const plain = await atlas.deployMorpho({ debt: aave.debt, feed: svr.feed, interest: true });
    const other = await plain.createMarket({ collateral: staked, feed: svr.feed, lltv: parseUnits("0.8") });
    const position = { collateral: parseEther("5"), debt: dollars(7_900) };
    const borrowers = [
      [plain, await plain.openPosition(position)],
      [plain, await plain.openPosition({ ...position, debt: dollars(8_000) })],
      [other, await other.openPosition(position)],
    ] as const;
    const { solver, launch } = await project("morpho", new MorphoSolver__factory());

    await win(launch({ MARKET: plain.address, MARKET_IDS: `${plain.id},${other.id}` }), solver, 1_800);

    for (const [each, borrower] of borrowers) expect(await each.healthOf(borrower)).to.equal(MaxUint256);
    expect(await atlas.balanceOf(solver, staked)).to.equal(0n);
  });

  it("stops at its start for a wrong market, feed or pool, with the cause", async () => {
    const { launch } = await project("aave", new AaveSolver__factory());
    const stray = await chain.atlas.deployPriceFeed({ price: price(1) });
    const empty = await (await deployUniswapV3(chain.atlas)).factory.getAddress();
    const cases = [
      [{ MARKET: svr.control }, /lending market .* does not answer/],
      [{ FEEDS: await stray.getAddress() }, /moves no price/],
      [{ V3_FACTORIES: empty }, /No pool leads from WETH/],
    ] as const;

    for (const [changes, cause] of cases) {
      const bot = launch(changes);
      expect(await bot.exited).to.equal(1);
      expect(bot.output).to.match(cause);
    }
  });
});
