import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { BotProcess } from "../../../../scripts/demo/bot-process";
import { botEnvironment, scaffoldBot } from "../../../../scripts/demo/bot-project";
import type { Gateway } from "../../../../src/testing";
import { ArbitrageSolver__factory } from "../../../../typechain-types";
import { type AnvilFixture, anvilFixture } from "../../../support/anvil-fixture";
import { arbitrageMarket } from "../../../support/arbitrage-market";
import { unsignedAuction } from "../../../support/atlas-bot";
import { API_KEY, type FaultyProxy, startFaultyProxy } from "../../../support/faulty-proxy";
import { emptyFolder } from "../../../support/scratch";
import { scriptedGateway } from "../../../support/scripted-gateway";

describe("a scaffolded arbitrage bot, in its own process, on a chain like Base", () => {
  let chain: AnvilFixture, gateway: Gateway, proxy: FaultyProxy;
  let market: Awaited<ReturnType<typeof arbitrageMarket>>, env: Record<string, string>, command: string[];
  let bidder: string;
  const [root, bots] = [emptyFolder(), [] as BotProcess[]];
  const record = () => chain.atlas.client.getBond(bidder);

  function launch(changes: Record<string, string> = {}): BotProcess {
    bots.push(new BotProcess(command, root, { ...env, ...changes }));
    return bots.at(-1)!;
  }
  async function start(changes: Record<string, string> = {}): Promise<BotProcess> {
    const bot = launch(changes);
    await bot.logged("feed.subscribed");
    return bot;
  }

  before(async () => {
    chain = await anvilFixture({ like: "base" });
    const { atlas } = chain;
    [gateway, proxy, market] = [
      await atlas.gateway(),
      await startFaultyProxy(chain.rpcUrl),
      await arbitrageMarket(atlas),
    ];
    const solver = await (await atlas.deploySolver(new ArbitrageSolver__factory())).addBidder();
    const target = { rpcUrl: proxy.url, gatewayUrl: gateway.url, module: await market.module.getAddress() };
    env = { ...botEnvironment(target, solver), ...market.variables, AUCTION_MS: "120000" };
    [command, bidder] = [scaffoldBot(root, "Arb", "arbitrage"), solver.bidder.address];
  });
  afterEach(async () => {
    proxy.intercept = undefined;
    for (const bot of bots.splice(0)) {
      await bot.stop("SIGKILL");
      expect(bot.output).not.to.include(API_KEY).and.not.include(env.PRIVATE_KEYS.slice(2));
    }
  });
  after(async () => {
    proxy.stop();
    await gateway.close();
    await chain.stop();
  });

  it("wins, is killed before it can record that, and finds out after a restart", async () => {
    const first = await start({ SEND: "true" });
    proxy.intercept = ({ method }) =>
      method === "eth_getLogs" ? { error: { code: -32000, message: "no" } } : undefined;
    const { auctionId, hash, status } = await gateway.auction({ ...market.swap, bids: 1 });
    await first.logged("node.error");
    expect([status, await first.stop("SIGKILL")]).to.deep.equal(["won", "SIGKILL"]);
    expect(first.output).not.to.include("intent.ended");

    proxy.intercept = undefined;
    const second = await start({ SEND: "true" });
    const ending = await second.logged("intent.ended", auctionId);

    expect(ending).to.include({ status: "won", recovered: true, hash });
    expect(BigInt(ending.realized!))
      .to.be.at.least(BigInt(ending.quoted!))
      .and.below(2n * BigInt(ending.quoted!));
    expect(await record()).to.include({ wins: 1n, fails: 0n });
    expect(readFileSync(path.join(root, "bots", "Arb.journal"), "utf8"))
      .to.include(hash)
      .and.not.include(API_KEY);
    expect(await second.stop("SIGINT")).to.equal(0);
  });

  it("bids no second time after a kill in mid-auction, and keeps the signer set aside until it has drained", async () => {
    const scripted = await scriptedGateway();
    const settings = { SEND: "true", GATEWAY_URL: scripted.url, JOURNAL: path.join(root, "other.journal") };
    const deadline = `0x${((await chain.provider.getBlockNumber()) + 1).toString(16)}`;
    const notify = (id: string) =>
      scripted.notify(id, {
        ...unsignedAuction(chain.atlas, market.module.target, id),
        deadline,
        hints: { pools: [env.POOL] },
      });
    let bids = 0;
    scripted.answer = () => void bids++;
    try {
      const first = await start(settings);
      notify("open");
      await once(scripted.events, "bid");
      await first.stop("SIGKILL");

      const second = await start(settings);
      ["open", "next"].forEach(notify);
      expect(await second.logged("intent.ended", "next")).to.include({ status: "skipped", cause: "inventory" });
      const exit = second.stop("SIGTERM");
      await chain.provider.send("anvil_mine", ["0x5"]);

      expect(await second.logged("intent.ended", "open")).to.include({ cause: "expired", recovered: true });
      expect([bids, await exit]).to.deep.equal([1, 0]);
    } finally {
      scripted.close();
    }
  });

  it("ends on SIGTERM while its node answers nothing", async () => {
    const bot = await start();
    const asked = new Promise((resolve) => (proxy.intercept = (call) => (resolve(call), new Promise(() => {}))));
    void gateway.auction({ ...market.swap, auctionMs: 1_000 });
    await asked;

    expect(await bot.stop()).to.equal(0);
  });

  it("sends nothing unless told to", async () => {
    const bot = await start();
    const before = await record();
    const auction = gateway.auction({ ...market.swap, bids: 1 });
    const ending = await Promise.race([bot.logged("intent.ended"), auction.then(({ bids }) => bids)]);

    expect(ending).to.include({ status: "dry-run" });
    expect(await record()).to.deep.equal(before);
  });

  it("says what is wrong with its settings, without showing them", async () => {
    const bot = launch({ PRIVATE_KEYS: `${env.PRIVATE_KEYS}z` });
    expect(await bot.exited).to.equal(1);
    expect(bot.output).to.match(/^PRIVATE_KEYS is not valid/);

    const misled = launch({ OTHER_POOL: env.MODULES });
    expect(await misled.exited).to.equal(1);
    expect(misled.output).to.match(/^Could not read POOL and OTHER_POOL/);
  });
});
