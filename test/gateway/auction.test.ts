import { expect } from "chai";
import { Signature, toQuantity, Wallet, ZeroAddress, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { askResult, connectBot, gateways, solution, subscribedBot } from "./bot";

describe("an auction on the gateway", () => {
  const start = gateways();
  const call = { to: Wallet.createRandom().address, data: "0x1234" };
  const bidResults = ({ bids }) => bids.map(({ status, reason }) => reason?.code ?? status);
  let atlas, module, a, b, c;
  before(async () => {
    atlas = await atlasFixture(ethers);
    module = await atlas.mockModule();
    [a, b, c] = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
  });

  /** Auctions `request`, and submits each bid, or bid with changes, in turn. */
  async function run(offers, request = {}, inverted = false) {
    const { gateway, bot, lines } = await start(atlas);
    const ended = gateway.auction({ module, call, bids: offers.length, ...request });
    const notification = await bot.notice();
    for (const [bid, changes] of offers.map((offer) => [offer].flat())) {
      const answer = await bot.submit(await solution(atlas, notification, bid, changes, inverted));
      expect(answer).to.have.property("result", null);
    }
    return { result: await ended, gateway, bot, notification, lines };
  }

  it("announces the operation in the production format, with or without hints", async () => {
    const { gateway } = await start(atlas);
    const bot = await connectBot(gateway.url);
    const { result: subscription } = await bot.subscribe();
    const { auctionId, bundle } = await gateway.auction({ module, call, bids: 0 });
    const common = {
      chainId: "0x7a69",
      userOpHash: atlas.client.hashUserOperation(bundle.userOp),
      to: atlas.addresses.atlas.toLowerCase(),
      gas: "0xf4240",
      maxFeePerGas: toQuantity(bundle.userOp.maxFeePerGas),
      deadline: "0x0",
      dapp: call.to.toLowerCase(),
      control: module.target.toLowerCase(),
    };
    const open = { ...common, value: "0x0", data: "0x1234", from: atlas.accounts.user.address.toLowerCase() };
    expect(await bot.notification()).to.deep.equal({
      jsonrpc: "2.0",
      method: "solver_subscription",
      params: { subscription, result: { auction_id: auctionId, partial_user_operation: open } },
    });

    await gateway.auction({
      module,
      call,
      bids: 0,
      hints: { aggregator: module, medianPrice: 4095n, pools: ["0xAb"] },
    });
    const hinted = (await bot.notice()).partial_user_operation;
    expect(hinted).to.have.all.keys(...Object.keys(common), "hints", "from");
    const hints = { aggregator: common.control, medianPrice: "0xfff", pools: ["0xAb"] };
    expect(hinted).to.deep.include({ hints, from: ZeroAddress });
  });

  it("sends the bids that pass, best first, and tells each signer its result", async () => {
    const { result, gateway, bot, notification, lines } = await run([
      a.bid(100n),
      b.bid(300n, { fault: "revert" }),
      c.bid(200n),
    ]);
    expect(result).to.be.wonBy(c);
    expect(result.bundle.solverOps.map(({ bidAmount }) => bidAmount)).to.deep.equal([200n, 100n]);
    expect(bidResults(result)).to.deep.equal(["skipped", "SolverOpReverted", "won"]);
    expect(lines.join("\n")).to.include(`bid of 300 from ${b.owner.address}: SolverOpReverted. Its contract reverted.`);
    expect(await result.explain("data")).to.include({ hash: result.hash });

    const ask = (from, signer = from) => askResult(gateway.httpUrl, notification, from.address.toLowerCase(), signer);
    const expected = { auctionId: result.auctionId, solverOperationFrom: c.owner.address, result: "included" };
    expect((await ask(c.owner)).result).to.deep.equal(expected);
    expect((await ask(a.owner)).result.result).to.equal("included");
    expect((await ask(b.owner)).result.result).to.equal("SolverOpReverted");
    expect((await ask(Wallet.createRandom())).result.result).to.equal("solver operation not found");
    expect((await ask(b.owner, a.owner)).error.message).to.include("Invalid signature");
    const otherHash = { ...notification, partial_user_operation: { userOpHash: ZeroHash } };
    const stray = await askResult(gateway.httpUrl, otherHash, c.owner.address, c.owner);
    expect(stray.result.result).to.equal("solver operation not found");

    const late = await bot.submit(await solution(atlas, notification, a.bid(900n)));
    expect(late.error).to.deep.equal({ code: -32000, message: "Auction not found" });
    expect(lines.at(-1)).to.include(a.owner.address).and.include("too late");
  });

  it("drops each bid that breaks a rule, and logs why", async () => {
    const poor = await atlas.mockSolver({ bond: 1n });
    const stranger = Wallet.createRandom().address;
    const cases = [
      ["FieldMismatch", a, { to: stranger }],
      ["FieldMismatch", a, { control: stranger }],
      ["FieldMismatch", a, { userOpHash: ZeroHash }],
      ["FieldMismatch", a, { deadline: "0xffffffff" }],
      ["FieldMismatch", a, { maxFeePerGas: "0xffffffffff" }],
      ["SolverGasTooHigh", a, { gas: toQuantity((await module.getSolverGasLimit()) + 1n) }],
      ["InvalidSignature", a, { signature: "0x" }],
      ["InvalidSignature", a, { from: atlas.accounts.bundler.address }],
      ["InvalidBidToken", a, { bidToken: stranger }],
      ["InsufficientEscrow", poor, {}],
      ["won", a, {}],
      ["PerBlockLimit", a, { bidAmount: "0x1" }],
    ];
    const { result, lines } = await run(cases.map(([, solver, changes]) => [solver.bid(100n), changes]));
    expect(bidResults(result)).to.deep.equal(cases.map(([expected]) => expected));
    expect(result.solvers).to.have.length(1);
    expect(lines.filter((line) => line.includes(" dropped the bid "))).to.have.length(cases.length - 1);
    expect(result.bids[9].reason.cause).to.match(/Its bond is .* and it needs about/);
  });

  it("drops a signature in a form that ethers takes and Atlas does not", async () => {
    const { gateway, bot } = await start(atlas);
    const ended = gateway.auction({ module, call, bids: 1 });
    const submission = await solution(atlas, await bot.notice(), a.bid(1n));
    submission.auction_solution.signature = Signature.from(submission.auction_solution.signature).compactSerialized;
    await bot.submit(submission);
    expect(bidResults(await ended)).to.deep.equal(["InvalidSignature"]);
  });

  it("leaves out the lowest bids when the metacall is full", async () => {
    const [gas, userOp] = [1_000_000, { gas: 12_000_000n }];
    const { result } = await run([a.bid(1n, { gas }), b.bid(3n, { gas }), c.bid(2n, { gas })], { userOp });
    expect(bidResults(result)).to.deep.equal(["MetacallFull", "won", "skipped"]);
  });

  it("sends the best 16 bids of an ordered auction, and more where every solver runs", async () => {
    const offers = [];
    for (let amount = 1n; amount <= 18n; amount++) offers.push((await atlas.mockSolver()).bid(amount));
    const { result } = await run(offers);
    expect(bidResults(result)).to.deep.equal(["MetacallFull", "MetacallFull", ...Array(15).fill("skipped"), "won"]);
    expect(result.bids[0].reason.cause).to.include("16 bids are ahead of it");

    const shared = await atlas.mockModule({ flags: ["multipleSuccessfulSolvers"] });
    expect((await run(offers, { module: shared })).result.winners).to.have.length(18);
  });

  it("keeps the gas limit within checkMetacallGasLimit's window, whatever data a bid carries", async () => {
    const strict = await atlas.mockModule({ flags: { checkMetacallGasLimit: true } });
    for (const byte of ["ff", "00"]) {
      const bulky = a.bid(1n, { gas: 1_000_000, calls: [{ to: call.to, data: `0x${byte.repeat(40_000)}` }] });
      expect(bidResults((await run([bulky, b.bid(2n)], { module: strict })).result)).to.deep.equal(["skipped", "won"]);
    }
  });

  it("reports a bid that passed alone and failed behind another", async () => {
    const shared = await atlas.mockModule({ flags: { multipleSuccessfulSolvers: true } });
    const token = await atlas.deployToken();
    await token.mint(atlas.accounts.governance, 1n);
    for (const solver of [a, b]) await token.approve(solver, 1n);
    const calls = [await token.transferFrom.populateTransaction(atlas.accounts.governance, call.to, 1n)];
    const { result, lines } = await run([a.bid(1n, { calls }), b.bid(2n, { calls }), c.bid(1n)], { module: shared });
    expect(result.bids.map(({ status }) => status)).to.deep.equal(["failed", "won", "won"]);
    expect(lines.join("\n")).to.include(`${a.owner.address} failed on the chain: SolverOpReverted.`);
  });

  it("holds a bond to the Sorter's measure, where Atlas itself would ask for less", async () => {
    const shared = await atlas.mockModule({ flags: { multipleSuccessfulSolvers: true } });
    const thin = await atlas.mockSolver({ bond: 10n ** 17n });
    const { result } = await run([thin.bid(2n), a.bid(1n)], { module: shared, userOp: { maxFeePerGas: 10n ** 11n } });
    expect(bidResults(result)).to.deep.equal(["InsufficientEscrow", "won"]);
    expect(result.bids[0].reason.cause).to.include("Sorter");
  });

  it("gives an inverted auction to the lowest bid", async () => {
    const inverted = await atlas.mockModule({ flags: { invertBidValue: true } });
    const { executionEnvironment } = await atlas.client.contracts.atlas.getExecutionEnvironment(
      atlas.accounts.user,
      inverted,
    );
    await ethers.provider.send("hardhat_setBalance", [executionEnvironment, "0x1000"]);
    const { result } = await run([a.bid(20n, { pay: 0 }), b.bid(10n, { pay: 0 })], { module: inverted }, true);
    expect(bidResults(result)).to.deep.equal(["skipped", "won"]);
  });

  it("gives an ex-post auction to the solver that pays most, and among equals to the first", async () => {
    const exPost = await atlas.mockModule({ flags: { exPostBids: true } });
    const offers = [a.bid(0n, { pay: 50n }), b.bid(0n, { pay: 50n }), c.bid(10n, { fault: "revert" }), c.bid(9n)];
    const { result } = await run(offers, { module: exPost });
    expect(bidResults(result)).to.deep.equal(["won", "skipped", "NoBidFound", "skipped"]);
  });

  it("closes by the clock when no number of bids is given", async () => {
    const { gateway, lines } = await start(atlas, { auctionMs: 1 });
    expect(await gateway.auction({ module, call })).to.deep.include({ bids: [], solvers: [] });
    expect(lines[0]).to.include("for 1 ms, to 1 subscriber.");
  });

  for (const flags of [{ dappNoncesSequential: true }, { userNoncesSequential: true }]) {
    it(`settles concurrent auctions of one user and bundler, with ${Object.keys(flags)}`, async () => {
      const { gateway, bot } = await start(atlas);
      const request = { module: await atlas.mockModule({ flags }), call, bundler: c.owner };
      const ended = Promise.all([1, 1, 2].map((bids) => gateway.auction({ ...request, bids })));
      const notifications = [await bot.notice(), await bot.notice(), await bot.notice()];
      const spare = await atlas.mockSolver();
      for (const [index, bid] of [
        [1, b.bid(1n)],
        [0, a.bid(1n)],
        [2, a.bid(9n)],
        [2, spare.bid(1n)],
      ]) {
        await bot.submit(await solution(atlas, notifications[index], bid));
      }
      const results = await ended;
      expect(results.map(bidResults)).to.deep.equal([["won"], ["won"], ["PerBlockLimit", "won"]]);
      expect(new Set(results.map(({ bundle }) => bundle.userOp.nonce)).size).to.equal(3);
    });
  }

  it("keeps a bid across a dropped connection, and counts it once if it is sent again", async () => {
    const { gateway, bot } = await start(atlas);
    const ended = gateway.auction({ module, call, bids: 2 });
    const notification = await bot.notice();
    const submission = await solution(atlas, notification, a.bid(5n));
    await bot.submit(submission);
    gateway.dropConnections();
    let back = false;
    const subscribed = gateway.subscribers(1).then(() => (back = true));
    expect([await bot.closed, back]).to.deep.equal([1006, false]);

    const again = await subscribedBot(gateway.url);
    await subscribed;
    expect(await again.submit(submission)).to.have.property("result", null);
    await again.submit(await solution(atlas, notification, b.bid(4n)));
    expect(bidResults(await ended)).to.deep.equal(["won", "skipped"]);
  });

  it("cancels what is open when it is closed, and sends nothing", async () => {
    const { gateway, bot } = await start(atlas);
    const block = await ethers.provider.getBlockNumber();
    const ended = gateway.auction({ module, call, bids: 2 });
    await bot.submit(await solution(atlas, await bot.notice(), a.bid(5n)));
    const waiting = refusal("CANCELLED", () => gateway.subscribers(2));
    await gateway.close();
    await Promise.all([waiting, bot.closed, refusal("CANCELLED", () => ended)]);
    await refusal("CANCELLED", () => gateway.auction({ module, call }));
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
  });

  it("refuses bad options, and a port in use", async () => {
    const { gateway } = await start(atlas);
    for (const options of [{ auctionMs: 0 }, { port: "80" }, { log: true }, { limits: { bids: 1 } }, { ms: 1 }]) {
      await refusal("INVALID_ARGUMENT", () => atlas.gateway(options));
    }
    await refusal("PORT_UNAVAILABLE", () => atlas.gateway({ port: Number(new URL(gateway.url).port) }));
    const hints = [[], "pools", { price: -1n }, { pool: module.getAddress() }].map((hints) => ({ hints }));
    for (const extra of [{ solvers: [] }, { bids: 129 }, { auctionMs: 1.5 }, { call: undefined }, ...hints]) {
      await refusal("INVALID_ARGUMENT", () => gateway.auction({ module, call, ...extra }));
    }
  });
});
