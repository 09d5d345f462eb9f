import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect } from "chai";
import { parseEther, recoverAddress, verifyMessage, Wallet, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { AUCTION_NOT_FOUND, encodePartialUserOperation, METHODS, RESULTS } from "../../../../src/protocol/gateway-wire";
import { maxWinCharge } from "../../../../src/protocol/gas";
import { blankUserOperation } from "../../../../src/protocol/blank";
import { GatewaySocket } from "../../../../src/solver/venues/atlas/socket";
import { type AtlasFixture, atlasFixture, type MockModule, type MockSolver } from "../../../../src/testing";
import { always, BID, type AtlasBotOptions, unsignedAuction, startAtlasBot } from "../../../support/atlas-bot";
import { gate } from "../../../support/desk";
import { type Received, scriptedGateway, URL_KEY } from "../../../support/scripted-gateway";

const HOUR = 3_600_000;
const { now } = Date;

describe("atlasVenue, against a gateway that does as it is told", () => {
  let atlas: AtlasFixture, module: MockModule, solvers: MockSolver[], bids: Received[];
  let gateway: Awaited<ReturnType<typeof scriptedGateway>>, bot: Awaited<ReturnType<typeof startAtlasBot>>;
  const notify = (id: string, changes = {}) =>
    gateway.notify(id, { ...unsignedAuction(atlas, module.target, id), ...changes });
  const bidOn = async (id: string, changes = {}): Promise<Received> => {
    notify(id, changes);
    return (await once(gateway.events, "bid"))[0];
  };
  const late = () => ({ error: { code: -32000, message: AUCTION_NOT_FOUND } });

  async function open(options: Partial<AtlasBotOptions> = {}, autoPong = true) {
    gateway = await scriptedGateway({ autoPong });
    bids = [];
    gateway.events.on("bid", (bid) => bids.push(bid));
    bot = await startAtlasBot(atlas, { url: gateway.url, module, solvers, ...options });
    await bot.logged("feed.subscribed");
  }

  before(async () => {
    atlas = await atlasFixture(ethers);
    module = await atlas.mockModule();
    solvers = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
  });
  afterEach(async () => {
    Date.now = now;
    await bot.engine.kill();
    gateway.close();
    const keys = solvers.map(({ owner }) => (owner as Wallet).privateKey.slice(2));
    const written = JSON.stringify(bot.records) + readFileSync(bot.journal, "utf8");
    for (const secret of [URL_KEY, "127.0.0.1", ...keys]) expect(written).not.to.include(secret);
  });

  it("bids only on its chain and modules, through garbage and the format's quirks", async () => {
    await open();
    const stranger = Wallet.createRandom().address;
    for (const changes of [{ chainId: "0x2105" }, { control: stranger }, { to: stranger }]) notify("foreign", changes);
    for (const changes of [{ gas: 5 }, { userOpHash: "0x12" }, { deadline: null }]) notify("broken", changes);
    notify("x".repeat(300));
    for (const text of ["", "{", "null", "[[]]", '{"id":{}}', Buffer.from([0xff, 0])]) gateway.send(text);
    for (const params of fc.sample(fc.jsonValue(), { seed: 7, numRuns: 200 })) {
      gateway.send(JSON.stringify({ method: METHODS.notification, params }));
    }

    const control = `0x${String(module.target).slice(2).toUpperCase()}`;
    const hints = { medianPrice: "0x0abc", rawReport: `0x${"ab".repeat(20_000)}` };
    const { auctionId, solverOp } = await bidOn("ours", { control, hints, deadline: "0x0fffff", data: null, new: 1 });

    expect(auctionId).to.equal("ours");
    expect(solverOp).to.include({ bidAmount: BID, deadline: 0xfffffn, maxFeePerGas: 10n ** 9n, gas: 1_000_000n });
    expect(recoverAddress(atlas.client.hashSolverOperation(solverOp), solverOp.signature)).to.equal(solverOp.from);
    expect(bot.endings).to.deep.equal([]);
    expect(bot.records.filter(({ event }) => event === "feed.garbage")).to.have.length(8);
  });

  it("takes its signers in turn, and gives none a second open bid", async () => {
    await open();
    gateway.answer = late;
    for (const id of ["a", "b", "c", "d"]) {
      notify(id);
      expect(await bot.ended(id)).to.include({ status: "lost", cause: "late" });
    }
    gateway.answer = () => ({ result: null });
    for (const id of ["e", "f", "g"]) await bidOn(id);
    notify("h");

    expect(await bot.ended("h")).to.include({ status: "skipped", cause: "inventory" });
    const turns = bids.map(({ solverOp }) => solvers.findIndex(({ address }) => address === solverOp.solver));
    expect(turns).to.deep.equal([0, 1, 2, 0, 1, 2, 0]);
  });

  it("overcommits no bond in a flood, and bids once on an auction that it hears of twice", async () => {
    const bond = parseEther("0.02");
    const poor = [await atlas.mockSolver({ bond }), await atlas.mockSolver({ bond })];
    await open({ solvers: poor, openBidsPerSigner: 1_000, engine: { limits: { inFlight: 50, waiting: 100 } } });
    for (let count = 0; count < 1_000; count++) notify(`flood ${count >> 1}`);
    notify("last", { maxFeePerGas: "0xffffffffffff" });
    await bot.ended("last");
    const settled = () => new Set([...bot.endings.map(({ id }) => id), ...bids.map(({ auctionId }) => auctionId)]);
    while (settled().size < 501) await new Promise(setImmediate);

    expect(new Set(bids.map(({ auctionId }) => auctionId)).size).to.equal(bids.length);
    const userOp = { ...blankUserOperation(ZeroAddress), ...(await atlas.client.readModule(module)), gas: 100_000n };
    for (const { owner } of poor) {
      const own = bids.filter(({ solverOp }) => solverOp.from === owner.address);
      expect(own).to.have.length.above(1);
      expect(own.reduce((sum, { solverOp }) => sum + maxWinCharge(userOp, solverOp, 1_000n), 0n)).to.be.at.most(bond);
    }
    for (const { status, cause } of bot.endings)
      expect(`${status} ${cause}`).to.match(/^skipped (inventory|overloaded)$/);
  });

  it("asks a node that hangs about a bounded number of shown calls", async () => {
    const [hang, asked] = [gate(), [] as unknown[]];
    const readModule: typeof atlas.client.readModule = (control, userOp) =>
      userOp
        ? (asked.push(userOp), hang.opened.then(() => Promise.reject(new Error("down"))))
        : atlas.client.readModule(control);
    await open({ client: { ...atlas.client, readModule } });
    const shown = { hints: undefined, from: solvers[0].owner.address, data: "0x12", value: "0x0" };
    for (let count = 0; count < 300; count++) notify(`shown ${count}`, shown);
    await bidOn("hinted");
    expect(asked).to.have.length(256);
    expect(await bot.ended("shown 299")).to.include({ status: "skipped", cause: "overloaded" });
    hang.open();
    await bot.ended("shown 255");
    notify("after", shown);
    expect(await bot.ended("after")).to.include({ cause: "node-error" });
  });

  it("subscribes again after each drop, with longer pauses while the gateway stays away", async () => {
    await open();
    gateway.drop();
    await bot.logged("feed.subscribed", 1);
    expect((await bidOn("after")).auctionId).to.equal("after");
    expect(bot.engine.health().venues.atlas.feed).to.equal(true);

    gateway.close();
    const [earlier, later] = [await bot.logged("feed.disconnected", 1), await bot.logged("feed.disconnected", 3)];
    expect(later).to.include({ reason: "ECONNREFUSED" });
    expect(later.retryMs).to.be.above(earlier.retryMs as number);
    expect(bot.engine.health().venues.atlas.feed).to.equal(false);
  });

  it("leaves a connection whose pings go unanswered", async () => {
    await open({ pingMs: 50 }, false);
    const silence = await bot.until(() => bot.records.find(({ reason }) => reason === "it fell silent"));
    expect(silence.event).to.equal("feed.disconnected");
    await once(gateway.events, "subscribed");
  });

  it("keeps a quiet connection whose pings are answered", async () => {
    await open({ pingMs: 100 });
    const { socket } = await bidOn("first");
    for (let pings = 0; pings < 6; pings++) await once(socket, "ping");
    expect((await bidOn("second")).socket).to.equal(socket);
  });

  it("waits for no connection once it is killed", async () => {
    await open();
    gateway.answer = () => undefined;
    await bidOn("unanswered");
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;
    await bot.engine.kill();
    const before = timers();

    const socket = new GatewaySocket(gateway.url, 1, undefined as never);
    const ready = socket.ready(now() + HOUR, AbortSignal.abort());

    expect(timers()).to.equal(before);
    expect([await ready, bot.endings[0].status]).to.deep.equal([false, "interrupted"]);
  });

  it("reports a refusal, without the URL that it quotes", async () => {
    await open();
    gateway.answer = () => ({ error: { code: -32000, message: `No credit on ${URL_KEY}` } });
    notify("refused");
    expect(await bot.ended("refused")).to.include({ status: "failed", cause: "refused", detail: "No credit on …" });
  });

  it("takes no refusal of a resent bid for a verdict", async () => {
    await open();
    gateway.answer = () => (bids.length === 0 ? void gateway.drop() : late());
    const deadline = (await ethers.provider.getBlockNumber()) + 1;
    await bidOn("twice", { deadline: `0x${deadline.toString(16)}` });
    await once(gateway.events, "bid");
    await ethers.provider.send("hardhat_mine", ["0x600"]);

    expect(await bot.ended("twice")).to.include({ status: "lost", cause: "expired" });
    expect(bids[1].solverOp).to.deep.equal(bids[0].solverOp);
  });

  it("asks the gateway about a bid that the chain does not show, and gives up in the end", async () => {
    await open({ auctionMs: HOUR, outcomeMs: 100 * HOUR, openBidsPerSigner: 2 });
    const words: Record<string, string> = { a: "SolverOpReverted", b: RESULTS.notFound, c: RESULTS.included };
    gateway.result = ({ auctionId, userOperationHash, solverOperationFrom: from, signature }) =>
      verifyMessage(`${auctionId}:${userOperationHash}:${from}`, signature) === from ? words[auctionId] : undefined;
    for (const id of "bcda") await bidOn(id);
    const endedAfter = async (hours: number, ids: string) => {
      Date.now = () => now() + hours * HOUR;
      await Promise.all([...ids].map(bot.ended));
      return bot.endings.splice(0).map(({ id, status, cause }) => `${id} ${status} ${cause}`);
    };

    expect(await endedAfter(2, "a")).to.deep.equal(["a failed SolverOpReverted"]);
    expect(await endedAfter(10, "b")).to.deep.equal(["b lost not-found"]);
    expect(await endedAfter(101, "cd")).to.have.members(["c failed unseen", "d lost no-trace"]);
  });

  it("reads a failed turn from the chain, and is not misled by a metacall that only quotes the hash", async () => {
    await open({ strategy: await always(solvers[0], BID, { fault: "revert" }) });
    const { client, accounts } = atlas;
    const { userOp } = await atlas.buildBundle({ module, call: { to: ZeroAddress }, userOp: { nonce: 2n ** 200n } });
    const userOpHash = client.hashUserOperation(userOp);
    const { solverOp } = await bidOn(
      "real",
      encodePartialUserOperation(userOp, { chainId: 31_337n, userOpHash, hints: {} }),
    );
    await atlas.metacall({ module, call: { to: ZeroAddress, data: userOpHash }, solvers: [solvers[1].bid(1n)] });

    const closing = await client.buildDAppOperation({ userOp, solverOps: [solverOp], from: accounts.governance });
    const dAppOp = await client.signDAppOperation(closing, accounts.governance);
    const { hash, solvers: turns } = await client.sendMetacall({ userOp, solverOps: [solverOp], dAppOp });

    expect(turns[0].status).to.equal("failed");
    const expected = { status: "failed", cause: "SolverOpReverted", hash, realized: -turns[0].gasCharge };
    expect(await bot.ended("real")).to.include(expected);
  });

  it("sends no bid that the gateway would refuse, or that is malformed", async () => {
    const plan = (await always(solvers[0]))();
    const changes = { gas: { gas: 1_000_001n }, negative: { bidAmount: -1n }, text: { data: "hello" } };
    await open({ strategy: ({ id }) => ({ ...plan, action: { ...plan.action, ...changes[id as "gas"] } }) });
    Object.keys(changes).forEach((id) => notify(id));

    expect(await bot.ended("gas")).to.include({ status: "skipped", cause: "solver-gas" });
    expect((await bot.ended("negative")).detail).to.include("bidAmount is not a whole number");
    expect((await bot.ended("text")).detail).to.include("data is not bytes");
    expect(bids).to.deep.equal([]);
  });
});
