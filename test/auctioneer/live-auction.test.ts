import { expect } from "chai";
import { hexlify, JsonRpcProvider, toUtf8Bytes, Wallet, ZeroAddress } from "ethers";
import { setUpMarket } from "../support/oev-market";
import { SwapIntentModule__factory } from "../../typechain-types";
import { serializeOperation, submitOperation } from "../../src/core";
import { askResult, inHex } from "../gateway/bot";
import { auctionParam, CALL, type LiveChain, startLiveChain, until } from "../support/live-auctioneer";
import { refusal } from "../support/refusal";

describe("a live auction", () => {
  let chain: LiveChain, a, b, c;
  before(async () => {
    chain = await startLiveChain({ like: "base" });
    [a, b, c] = chain.solvers;
  });
  afterEach(() => chain.reset());
  after(() => chain.stop());

  it("sends the bids that pass, best first, and tells the app, the solvers and the books", async () => {
    const live = await chain.start();
    const userOp = await chain.operation();
    const before = await Promise.all(live.bundlers.map((bundler) => chain.direct.getBalance(bundler)));
    const offers = [a.bid(100n), b.bid(300n, { fault: "revert" }), c.bid(200n), [b.bid(900n), { signature: "0x" }]];
    const { result, entry, bids, notice, bot } = await live.auction(userOp, offers, { hints: { price: "0x5" } });

    expect(bids).to.deep.equal(["skipped", "SolverOpReverted", "won", "InvalidSignature"]);
    expect(result).to.deep.equal([entry.transaction.hash]);
    expect(await chain.direct.getBalance(userOp.from)).to.equal(200n);
    const { bundler, fee, refund } = entry.transaction;
    expect(await chain.direct.getBalance(bundler)).to.equal(before[live.bundlers.indexOf(bundler)] - fee + refund);
    expect(notice.partial_user_operation).to.deep.include({ hints: { price: "0x5" }, from: ZeroAddress });
    expect(await live.status(userOp)).to.include({ status: "won", transactionHash: result[0] });
    const ask = async ({ owner }) => (await askResult(live.httpUrl, notice, owner.address, owner)).result.result;
    expect([await ask(c), await ask(b)]).to.deep.equal(["included", "SolverOpReverted"]);

    const late = await bot.submit({
      auction_id: notice.auction_id,
      auction_solution: inHex(
        (await chain.atlas.buildBundle({ module: chain.module, call: CALL, solvers: [a.bid(1n)] })).solverOps[0],
      ),
    });
    expect(late.error).to.nested.include({ code: -32000, message: "Auction not found", "data.field": "auction_id" });
    const metrics = await (await fetch(`${live.metricsUrl}/metrics`)).text();
    expect(metrics).to.include(`auctioneer_auctions_total{module="${entry.module}",status="won"} 1`);
    expect(metrics).to.include("auctioneer_close_to_send_seconds_count 1");
  });

  it("drops a forged bid in the bundler's name, which a simulation would pass", async () => {
    const live = await chain.start({ bundlers: [a.owner] });
    const { bids } = await live.auction(await chain.operation(), [[a.bid(9n), { signature: "0x" }], b.bid(1n)]);
    expect(bids).to.deep.equal(["InvalidSignature", "won"]);
  });

  it("runs the user's call with no bid, unless the module or the app needs one", async () => {
    const strict = await chain.atlas.mockModule({ flags: ["requireFulfillment", "reuseUserOp"] });
    const live = await chain.start({ modules: [chain.module.target, strict.target] });
    const userOp = await chain.operation();
    expect((await live.submit(userOp, { earlyReturn: true })).error.data.reason).to.equal("NoSolverOp");
    expect((await live.submit(await chain.operation({ module: strict }))).error.data.reason).to.equal("NoSolverOp");
    expect(chain.proxy.sent).to.have.length(0);

    const { transactionHash } = await submitOperation(live.httpUrl, { userOp, chainId: 31_337 });
    expect(await live.status(userOp)).to.include({ status: "unsolved", transactionHash });
  });

  it("gives one answer, and sends once, however often an operation is submitted", async () => {
    const live = await chain.start();
    const userOp = await chain.operation();
    const rival = await chain.operation({ nonce: userOp.nonce, data: "0x99" });
    const { answer, close } = await live.open(userOp, [], { stayOpen: true });
    const [repeated, refused] = [live.submit(userOp), await live.submit(rival)];
    close();
    const again = await repeated;
    expect([again, await live.submit(userOp)]).to.deep.equal([await answer, await answer]);
    expect(refused.error.data.field).to.equal("userOperation.nonce");
    expect(chain.proxy.sent).to.deep.equal(again.result);
  });

  it("gives FastLane's SDK the operations for an unsigned user operation, which the user then sends", async () => {
    const live = await chain.start();
    const signer = chain.anvil.wallet(5);
    const userOp = await chain.operation({ signer, signature: "0x", value: 7n });
    const { result, entry } = await live.auction(userOp, [a.bid(5n)], {
      enableBundling: undefined,
      disableBundling: true,
    });
    expect([result.chainId, result.dAppOperation.bundler, entry.status]).to.deep.equal([
      "0x7a69",
      ZeroAddress,
      "returned",
    ]);
    expect(result.solverOperations[0]).to.include({ bidAmount: "0x5", value: "0x0" });
    expect(chain.proxy.sent).to.have.length(0);
    const bundle = { userOp, solverOps: result.solverOperations, dAppOp: result.dAppOperation };
    expect(await chain.atlas.client.connect(signer).sendMetacall(bundle)).to.be.wonBy(a);

    const sdk = new JsonRpcProvider(live.httpUrl, 31_337, { staticNetwork: true });
    const empty = await sdk.send("atlas_auction", [auctionParam(await chain.operation(), { hints: null })]);
    sdk.destroy();
    expect(empty.solverOperations).to.deep.equal([]);
    const request = { userOp: await chain.operation(), chainId: 31_337n, bundlerAddress: signer.address };
    const named = await submitOperation(live.httpUrl, { ...request, enableBundling: false });
    expect(named.bundle.dAppOp).to.include({ bundler: signer.address, nonce: 0n });
  });

  it("takes an operation's numbers in decimal too", async () => {
    const live = await chain.start();
    const inner = `{"chainId":31337,"userOperation":${serializeOperation(await chain.operation())}}`;
    const param = { userOperationWithHints: hexlify(toUtf8Bytes(inner)), enableBundling: true };
    expect((await live.post("atlas_auction", param)).result).to.deep.equal(chain.proxy.sent);
  });

  it("honours a floor, a cap, the list and the slots kept for a good record", async () => {
    const [veteran, newcomer] = [await chain.atlas.mockSolver(), await chain.atlas.mockSolver()];
    const request = { module: chain.module, call: CALL, solvers: [veteran.bid(1n)] };
    await chain.atlas.metacall(request);
    const policy = { minBid: 10n, goodRecord: { minWins: 1 }, listedSolvers: [] };
    const live = await chain.start({ policy });
    const run = async (offers, options, on = live) => (await on.auction(await chain.operation(), offers, options)).bids;
    const fresh = [newcomer, await chain.atlas.mockSolver()];
    const offers = [veteran.bid(20n), fresh[0].bid(40n), fresh[1].bid(30n), a.bid(9n)];

    expect(await run(offers, { maxSolutions: 2, solverPrioritySlots: 1, enableBundling: false })).to.deep.equal([
      "skipped",
      "skipped",
      "MetacallFull",
      "BidBelowFloor",
    ]);
    expect(await run(offers, { maxSolutions: 2, enableBundling: false })).to.deep.equal([
      "MetacallFull",
      "skipped",
      "skipped",
      "BidBelowFloor",
    ]);
    const listing = await chain.start({ policy: { listedSolvers: [fresh[1].owner.address, veteran.owner.address] } });
    expect(await run(offers, { onlyWhitelistedSolvers: true, minSolverBidAmount: "0x15" }, listing)).to.deep.equal([
      "BidBelowFloor",
      "SolverNotListed",
      "won",
      "SolverNotListed",
    ]);
  });

  it("runs inverted, ex-post and shared auctions, and those with a strict gas limit or a trusted hash", async () => {
    const kinds = [
      [["invertBidValue"], [a.bid(20n, { pay: 0 }), b.bid(10n, { pay: 0 })], ["skipped", "won"]],
      [["exPostBids"], [a.bid(1n, { pay: 50n }), b.bid(1n, { pay: 70n })], ["skipped", "won"]],
      [["multipleSuccessfulSolvers"], [a.bid(1n), b.bid(2n)], ["won", "won"]],
      [
        ["checkMetacallGasLimit", "dappNoncesSequential"],
        [a.bid(1n), b.bid(2n)],
        ["skipped", "won"],
      ],
      [
        ["trustedOpHash", "verifyCallChainHash"],
        [a.bid(2n), b.bid(1n)],
        ["won", "skipped"],
      ],
    ] as const;
    const modules = [];
    for (const [flags] of kinds) modules.push(await chain.atlas.mockModule({ flags: [...flags] }));
    const live = await chain.start({ modules: modules.map(({ target }) => target) });
    const environment = await chain.atlas.client.getEnvironment(chain.user, modules[0]);
    await chain.direct.send("anvil_setBalance", [environment, "0x1000"]);
    const expectations = kinds.map(([, , expected]) => expected);
    const outcomes = [];
    for (const [index, [, offers]] of kinds.entries()) {
      const userOp = await chain.operation({ module: modules[index], sessionKey: live.auctioneer });
      outcomes.push(await live.auction(userOp, [...offers], {}, index === 0));
    }
    expect(outcomes.map(({ bids }) => bids)).to.deep.equal(expectations);
    expect(outcomes[1].entry.bids[1].bidAmount).to.equal(70n);
    const blind = await live.submit(await chain.operation({ module: modules[4] }));
    expect(blind.error.data.field).to.equal("userOperation.sessionKey");
  });

  it("runs the oev preset through the one bundler that it lists, and an intent that needs a solver", async () => {
    const { atlas, anvil } = chain;
    const { module: oev, update } = await setUpMarket(atlas);
    const intents = await atlas.deployModule(new SwapIntentModule__factory());
    const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
    const signer = anvil.wallet(1);
    await (await sold.mint(signer, 10n)).wait();
    await (await sold.connect(atlas.accounts.user).approve(atlas.addresses.atlas, 10n)).wait();
    const live = await chain.start({
      modules: [oev.target, intents.target],
      bundlers: [anvil.wallet(8), anvil.wallet(2)],
    });

    const price = await live.auction(await chain.operation({ signer, module: oev, call: update.call }), [a.bid(100n)]);
    expect([price.bids, price.entry.transaction.bundler]).to.deep.equal([["won"], atlas.accounts.bundler.address]);
    const call = await intents.swap.populateTransaction([sold, 10n, bought, 20n]);
    const offers = [a, b].map((solver, index) => [solver.bid(20n + BigInt(index)), { bidToken: bought.target }]);
    expect((await live.auction(await chain.operation({ signer, module: intents, call }), offers)).bids).to.deep.equal([
      "skipped",
      "won",
    ]);
    expect(await bought.balanceOf(signer)).to.equal(21n);
  });

  it("runs a user's sequential nonces in their order, and an auctioneer's", async () => {
    const [users, ours] = [
      await chain.atlas.mockModule({ flags: ["userNoncesSequential", "zeroSolvers"] }),
      await chain.atlas.mockModule({ flags: ["dappNoncesSequential", "zeroSolvers"] }),
    ];
    const live = await chain.start({ modules: [users.target, ours.target] });
    const signer = Wallet.createRandom();
    const [first, second] = await Promise.all(
      [1n, 2n].map((nonce) => chain.operation({ signer, module: users, nonce })),
    );
    const others = [await chain.operation({ module: ours }), await chain.operation({ module: ours })];
    const { answer } = await live.open(first, []);
    const answers = await Promise.all([answer, ...[second, ...others].map((userOp) => live.submit(userOp))]);
    expect(answers.flatMap(({ result, error }) => result ?? error.message)).to.have.members(chain.proxy.sent);
  });

  it("drops a bid that has gone bad since its check, and never sends what would fail", async () => {
    const live = await chain.start();
    const token = await chain.atlas.deployToken();
    await token.mint(a.address, 1n);
    const calls = [await token.transfer.populateTransaction(CALL.to, 1n)];
    const spend = () => chain.atlas.metacall({ module: chain.module, call: CALL, solvers: [a.bid(1n, { calls })] });
    let wasChecked = false;
    chain.proxy.intercept = async ({ params }, pass) => {
      const answer = await pass();
      const isSimulation = params[0]?.to === chain.atlas.addresses.simulator && params[0].from !== ZeroAddress;
      wasChecked ||= isSimulation && params[0].data.includes(a.address.slice(2).toLowerCase());
      return answer;
    };
    const { answer, close } = await live.open(await chain.operation(), [a.bid(5n, { calls })], { stayOpen: true });
    await until(() => wasChecked);
    await spend();
    close();
    expect((await answer).result).to.deep.equal(chain.proxy.sent);
    expect((await live.books())[0]).to.nested.include({ status: "unsolved", "bids[0].status": "dropped" });
  });

  it("keeps a signer out of two metacalls in one block: it waits for the best bid, or drops it", async () => {
    for (const [signerWaitMs, expected] of [
      [0, ["PerBlockLimit", "won"]],
      [60_000, ["won", "skipped"]],
    ] as const) {
      const live = await chain.start({ policy: { signerWaitMs } });
      const operations = [await chain.operation(), await chain.operation()];
      chain.proxy.reset();
      await chain.mining(false);
      const first = await live.open(operations[0], [a.bid(5n)]);
      await until(() => chain.proxy.sent.length === 1);
      const second = await live.open(operations[1], [a.bid(9n), b.bid(1n)]);
      if (signerWaitMs === 0) await until(() => chain.proxy.sent.length === 2);
      await chain.mining(true);
      const hashes = [(await first.answer).result[0], (await second.answer).result[0]];
      const { bids } = (await live.books()).find((entry) => entry.transaction.hash === hashes[1]);
      expect(bids.map(({ status, code }) => code ?? status)).to.deep.equal(expected);
      const receipts = await Promise.all(hashes.map((hash) => chain.direct.getTransactionReceipt(hash)));
      expect(receipts[0].from).to.not.equal(receipts[1].from);
      expect(receipts[0].blockNumber === receipts[1].blockNumber).to.equal(signerWaitMs === 0);
      await live.close();
    }
  });

  it("sends nothing and gives nothing out in a dry run", async () => {
    const live = await chain.start({ dryRun: true, bundlers: [Wallet.createRandom()] });
    const { error, entry, bids } = await live.auction(await chain.operation(), [a.bid(1n)]);
    expect([error.data.reason, entry.status, bids]).to.deep.equal(["DryRun", "dry-run", ["DryRun"]]);
    const request = { userOp: await chain.operation(), chainId: 31_337, enableBundling: false } as const;
    expect(await refusal("AUCTION_REFUSED", () => submitOperation(live.httpUrl, request))).to.include("dry run");
    expect(chain.proxy.sent).to.have.length(0);
  });
});
