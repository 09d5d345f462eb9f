import { expect } from "chai";
import { toQuantity, Wallet } from "ethers";
import { ethers } from "hardhat";
import { OutcomeStore } from "../../src/auctioneer/outcome-store";
import { systemClock } from "../../src/base/clock";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { connectBot, gateways, post, solution, subscribedBot } from "./bot";

describe("the gateway's limits", () => {
  const start = gateways();
  const call = { to: Wallet.createRandom().address };
  let atlas, module, solver;
  before(async () => {
    atlas = await atlasFixture(ethers);
    [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
  });

  it("hangs up on a message that is too big, and refuses such a body", async () => {
    const { gateway, bot } = await start(atlas, { limits: { messageBytes: 1_000 } });
    const status = async (size) => (await fetch(gateway.httpUrl, { method: "POST", body: " ".repeat(size) })).status;
    expect([await status(1_000), await status(1_001), await status(500_000)]).to.deep.equal([200, 413, 413]);
    bot.socket.send(" ".repeat(1_000));
    expect((await bot.reply()).error.code).to.equal(-32700);
    bot.socket.send(" ".repeat(1_001));
    expect(await bot.closed).to.equal(1009);
  });

  it("refuses another origin, another path, and a connection or a subscription too many", async () => {
    const { gateway, bot } = await start(atlas, { limits: { connections: 2, subscriptions: 1 } });
    for (const origin of ["https://page.example", "http://localhost.example", "null"]) {
      await expect(connectBot(gateway.url, { origin })).to.be.rejectedWith("403");
      const response = await fetch(gateway.httpUrl, { method: "POST", headers: { origin }, body: "{}" });
      expect(response.status).to.equal(403);
    }
    await expect(connectBot(gateway.url.replace("solver", "user"))).to.be.rejectedWith("404");
    // Python's and Go's clients name the server itself.
    await connectBot(gateway.url, { origin: gateway.httpUrl });
    await expect(connectBot(gateway.url)).to.be.rejectedWith("503");
    expect((await bot.subscribe()).error.code).to.equal(-32005);
    gateway.dropConnections();
    await subscribedBot(gateway.url);
  });

  it("lets an honest bid win through a flood, and bounds what it keeps and logs", async () => {
    const { gateway, bot, lines } = await start(atlas, { limits: { bidsPerAuction: 9, bidsPerConnection: 4 } });
    const ended = gateway.auction({ module, call, bids: 9 });
    const sound = await solution(atlas, await bot.notice(), solver.bid(1n));
    let amount = 1;
    const forged = () => ({
      ...sound,
      auction_solution: { ...sound.auction_solution, bidAmount: toQuantity(++amount) },
    });
    const flooders = [await connectBot(gateway.url), await connectBot(gateway.url)];
    const flood = await Promise.all(
      flooders.flatMap(({ submit }) => Array.from({ length: 500 }, () => submit(forged()))),
    );
    expect(flood.filter(({ error }) => error?.code === -32005)).to.have.length(992);

    await bot.submit(sound);
    const result = await ended;
    expect(result).to.be.wonBy(solver);
    expect(result.bids.filter(({ reason }) => reason?.code === "InvalidSignature")).to.have.length(8);
    expect(lines.filter((line) => line.startsWith("Refused"))).to.have.length(200);
  });

  it("refuses a bid or an auction too many", async () => {
    const { gateway, bot } = await start(atlas, { auctionMs: 600_000, limits: { bidsPerAuction: 1, openAuctions: 1 } });
    void gateway.auction({ module, call });
    await refusal("LIMIT_EXCEEDED", () => gateway.auction({ module, call }));
    const notification = await bot.notice();
    expect(await bot.submit(await solution(atlas, notification, solver.bid(1n)))).to.have.property("result", null);
    expect((await bot.submit(await solution(atlas, notification, solver.bid(2n)))).error.code).to.equal(-32005);
  });

  it("cuts off a client that does not read, and holds up no auction for it", async () => {
    const { gateway, bot, lines } = await start(atlas, { limits: { sendBufferBytes: 4_000_000 } });
    const sleeper = await connectBot(gateway.url);
    for (let count = 0; count < 8; count++) await sleeper.subscribe();
    sleeper.socket.pause();
    // Eight copies are more than the system's own buffers hold.
    const ended = gateway.auction({ module, call, bids: 1, hints: { rawReport: "0".repeat(3_000_000) } });
    await bot.submit(await solution(atlas, await bot.notice(), solver.bid(1n)));
    expect(await ended).to.be.wonBy(solver);
    expect(lines.filter((line) => line.includes("bytes unread"))).to.have.length(1);
    sleeper.socket.resume();
    expect(await sleeper.closed).to.equal(1006);
  });

  it("forgets the oldest result, and any after an hour", async () => {
    const { gateway } = await start(atlas, { limits: { keptResults: 1 } });
    const ended = await Promise.all([0, 0].map((bids) => gateway.auction({ module, call, bids })));
    const [old, last] = await Promise.all(
      ended.map(({ auctionId }) => post(gateway.httpUrl, "gateway_getAuction", { auctionId })),
    );
    expect([old.error.message, last.result.status]).to.deep.equal(["Auction not found", "unsolved"]);

    let now = 0;
    const outcomes = new OutcomeStore(9, { ...systemClock, now: () => now });
    outcomes.add(last.result);
    const keptAt = (time) => ((now = time), outcomes.get(last.result.auctionId) !== undefined);
    expect([keptAt(3_599_999), keptAt(3_600_000)]).to.deep.equal([true, false]);
  });
});
