import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { concat, parseEther, ZeroAddress } from "ethers";
import { type AuctioneerEntry, AUCTIONEER_BOOKS } from "../../src/history/books/auctioneer";
import { metacallData } from "../../src/protocol/calldata";
import type { AtlasFixture, MetacallResult } from "../../src/testing";
import { type AnvilFixture, anvilFixture } from "../support/anvil-fixture";
import { refusal } from "../support/refusal";
import { httpNetwork, testHost } from "../support/tasks";
import { printedReport, reportOn } from "./support";

const SYMBOL = "=1;@<b>\x1b";
const sum = (amounts: bigint[]) => amounts.reduce((total, amount) => total + amount, 0n);

describe("atlas:report", () => {
  let node: AnvilFixture, atlas: AtlasFixture, host: ReturnType<typeof testHost>;
  let solvers: Awaited<ReturnType<AtlasFixture["mockSolver"]>>[];
  let call: { to: string };
  const newModule = async (options = {}) => (await atlas.mockModule(options)).getAddress();

  before(async () => {
    node = await anvilFixture();
    atlas = node.atlas;
    host = testHost(httpNetwork(node.rpcUrl));
    host.config = { ...host.config, deployments: { 31337: atlas.addresses } };
    solvers = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
    call = { to: atlas.accounts.user.address };
  });
  after(() => node.stop());

  describe("of a module with every ending", () => {
    let module: string, results: MetacallResult[];
    let moved: Record<"bundler" | "bonds" | "surcharge", bigint>;
    const balances = async () => ({
      bundler: await node.provider.getBalance(atlas.accounts.bundler.address),
      bonds: BigInt(await atlas.client.contracts.atlas.bondedTotalSupply()),
      surcharge: BigInt(await atlas.client.contracts.atlas.cumulativeSurcharge()),
    });

    before(async () => {
      const [a, b, c] = solvers;
      // Another module's auction, which no figure may include.
      await atlas.metacall({ module: await newModule(), call, solvers: [a.bid(777n)] });
      module = await newModule({ flags: { zeroSolvers: true } });
      const before = await balances();
      const failing = { to: atlas.addresses.verification, data: "0x12345678" };
      results = [];
      for (const request of [
        { solvers: [a.bid(500n), b.bid(300n), c.bid(100n)] },
        { solvers: [b.bid(900n, { fault: "revert" }), a.bid(200n)] },
        { solvers: [b.bid(parseEther("0.01")), c.bid(50n)] },
        { solvers: [c.bid(40n, { fault: "underpay" })] },
        {},
        { call: failing },
        { call: failing, solvers: [a.bid(1n)] },
      ]) {
        results.push(await atlas.metacall({ module, call, ...request }));
      }
      const after = await balances();
      moved = {
        bundler: after.bundler - before.bundler,
        bonds: after.bonds - before.bonds,
        surcharge: after.surcharge - before.surcharge,
      };
    });

    it("counts the auctions, and tells a quiet call with no bids from one that failed", async () => {
      const { auctions, fillRate, overTime, target } = await reportOn(host, module.toLowerCase());
      expect(target).to.include({ kind: "module", address: module });
      expect(auctions).to.include({ total: 7, won: 3, unsolved: 2, failed: 2, unclear: 0 });
      expect(fillRate).to.equal(3 / 7);
      expect(overTime.buckets.reduce((count, bucket) => count + bucket.auctions, 0)).to.equal(7);
    });

    it("gives the totals that moved on chain, to the wei", async () => {
      const { bundler, gas, tokens } = await reportOn(host, module);
      expect(bundler.net).to.equal(moved.bundler);
      expect(gas.charges).to.equal(-moved.bonds);
      expect(gas.surcharge).to.equal(moved.surcharge);
      expect(BigInt(gas.used)).to.equal(sum(results.map(({ receipt }) => receipt.gasUsed)));
      const top = parseEther("0.01");
      expect(tokens).to.have.length(1);
      expect(tokens[0]).to.include({ token: ZeroAddress, symbol: "ETH", bids: 9, wins: 3, total: top + 700n });
      expect(tokens[0].spread).to.deep.equal({ min: 200n, p25: 200n, median: 500n, p75: top, max: top });
      expect(tokens[0].medianLead).to.equal(200n);
    });

    it("gives each solver's wins, failures and the bids that only calldata has", async () => {
      const rows = (await reportOn(host, module)).solvers.map(({ solver, wins, share, unreached, failures }) => [
        solver,
        wins,
        share,
        unreached,
        failures,
      ]);
      expect(rows).to.deep.equal([
        [solvers[0].address, 2, 2 / 3, 1, {}],
        [solvers[1].address, 1, 1 / 3, 1, { SolverOpReverted: 1 }],
        [solvers[2].address, 0, 0, 2, { BidNotPaid: 1 }],
      ]);
    });

    it("takes a solver, also where it had no turn, and an account in any role", async () => {
      const [fromBlock, toBlock] = [0, 6].map((index) => String(results[index].receipt.blockNumber));
      const range = { fromBlock, toBlock };
      const ofSolver = await reportOn(host, solvers[2].address, range);
      expect([ofSolver.target.kind, ofSolver.auctions.total]).to.deep.equal(["solver", 3]);
      const [signer] = ofSolver.solvers.find(({ solver }) => solver === solvers[2].address)!.signers;
      expect((await reportOn(host, signer, range)).auctions.total).to.equal(3);
      const ofBundler = await reportOn(host, atlas.accounts.bundler.address, range);
      expect([ofBundler.target.kind, ofBundler.auctions.total]).to.deep.equal(["account", 7]);
      expect((await reportOn(host, `0x${"12".repeat(20)}`)).fillRate).to.equal(null);
    });

    it("keeps to a range of blocks or of time", async () => {
      const [fromBlock, toBlock] = [1, 3].map((index) => String(results[index].receipt.blockNumber));
      expect((await reportOn(host, module, { fromBlock, toBlock })).auctions).to.include({ total: 3, won: 2 });
      await node.provider.send("evm_increaseTime", [3 * 86_400]);
      await atlas.metacall({ module, call, solvers: [solvers[0].bid(5n)] });
      expect((await reportOn(host, module, { since: "2d" })).auctions.total).to.equal(1);
      const week = await reportOn(host, module, { since: "1 Week" });
      expect([week.auctions.total, week.overTime.bucketSeconds]).to.deep.equal([8, 6 * 3_600]);
      expect((await reportOn(host, module, { since: "2999-01-01" })).auctions.total).to.equal(0);
    });

    it("refuses options that are wrong or at odds", async () => {
      for (const [options, cause] of [
        [{ since: "7" }, "--since is not"],
        [{ since: "7d", fromBlock: "1" }, "both say where to start"],
        [{ fromBlock: "9", toBlock: "3" }, "comes after"],
        [{ toBlock: "9999999" }, "past the chain's latest block"],
        [{ csv: true, json: true }, "both print"],
        [{ html: "hardhat.config.ts" }, "ends in .html"],
        [{ books: "missing.jsonl" }, "cannot be read"],
      ] as const) {
        expect(await refusal("INVALID_ARGUMENT", () => reportOn(host, module, options))).to.include(cause);
      }
    });
  });

  it("adds up several winners, keeps inverted bids apart, and follows a refund to its beneficiary", async () => {
    const [a, b] = solvers;
    const several = await newModule({ flags: { multipleSuccessfulSolvers: true, zeroSolvers: false } });
    const gasRefundBeneficiary = `0x${"34".repeat(20)}`;
    await atlas.metacall({ module: several, call, solvers: [a.bid(7n), b.bid(5n)], gasRefundBeneficiary });
    const { auctions, tokens, bundler } = await reportOn(host, several);
    expect([auctions.won, tokens[0].wins, tokens[0].total]).to.deep.equal([1, 2, 12n]);
    expect(bundler).to.include({ refunds: 0n, refundsToOthers: await node.provider.getBalance(gasRefundBeneficiary) });

    const inverted = await newModule({ flags: { invertBidValue: true } });
    await atlas.metacall({ module: inverted, call, solvers: [a.bid(0n)] });
    const ofSolver = await reportOn(host, a.address);
    expect(ofSolver.tokens.map((each) => each.inverted)).to.deep.equal([false, true]);
  });

  it("attributes a metacall that another contract sent, or says that it cannot", async () => {
    const module = await newModule();
    const fromBlock = String(await node.provider.getBlockNumber());
    // It calls Atlas with metacall's selector and all of its calldata but the first four bytes.
    const forwarder = `0x${"56".repeat(20)}`;
    const send = async (bids: typeof solvers, hidden: boolean) => {
      const request = { module, call, solvers: bids.map((solver) => solver.bid(9n)), dAppOp: { bundler: forwarder } };
      const { bundle, gasLimit, status } = await atlas.metacall(request);
      expect(status).to.equal("rejected");
      const data = metacallData(bundle, atlas.accounts.bundler.address);
      const code = ["0x63", data.slice(0, 10), "0x60e01b5f52600436036004600437", "0x5f5f365f5f73"];
      await node.provider.send("anvil_setCode", [forwarder, concat([...code, atlas.addresses.atlas, "0x5af100"])]);
      const sent = { to: forwarder, data: hidden ? `0x00000000${data.slice(10)}` : data, gasLimit };
      await (await atlas.accounts.bundler.sendTransaction({ ...sent, gasPrice: bundle.userOp.maxFeePerGas })).wait();
    };
    await send(solvers.slice(0, 2), false);
    await send(solvers.slice(0, 2), true);
    await send([], true);

    const { auctions, tokens, bundlers, notes } = await reportOn(host, module, { fromBlock });
    expect(auctions).to.include({ total: 2, won: 2 });
    expect(tokens[0].bids, "the hidden calldata's unreached bid is unknown").to.equal(3);
    expect(bundlers.map(({ address }) => address)).to.deep.equal([forwarder]);
    expect(notes.join("\n")).to.include("1 named no module").and.include("Another contract sent 2");
  });

  it("has no fill rate where unsolved metacalls revert, until the books add them", async () => {
    const module = await newModule({ flags: { requireFulfillment: true } });
    const [a, b] = solvers;
    const { bundler, user } = atlas.accounts;
    const before = await node.provider.getBalance(bundler.address);
    const won = await atlas.metacall({ module, call, solvers: [a.bid(10n)] });
    const reverted = await atlas.metacall({ module, call, solvers: [b.bid(10n, { fault: "revert" })] });
    const without = await reportOn(host, module);
    expect(without.fillRate).to.equal(null);
    expect(without.notes[0]).to.include("There is no fill rate");

    const place = { time: Date.now(), chainId: 31_337, block: reverted.receipt.blockNumber, module };
    const bid = { from: user.address, solver: b.address, bidToken: ZeroAddress, bidAmount: 10n };
    const auction = (auctionId: string, rest: object, { hash, receipt, refund, reverted: undone } = won) => ({
      ...{ type: "auction", ...place, auctionId, userOpHash: hash, user: user.address, bids: [] },
      transaction: {
        ...{ hash, bundler: bundler.address, status: undone ? "reverted" : "succeeded" },
        ...{ gasUsed: receipt.gasUsed, fee: receipt.fee, refund },
      },
      ...rest,
    });
    const entries = [
      auction("1", { status: "won", bids: [{ ...bid, status: "dropped", code: "InsufficientEscrow" }] }),
      auction("2", { status: "unsolved", code: "UserNotFulfilled", bids: [{ ...bid, status: "failed" }] }, reverted),
      auction("3", { status: "unsent", code: "NoSolverOp", transaction: undefined }),
      auction("4", { status: "dry-run", transaction: undefined }),
      auction("5", { status: "unsent", transaction: undefined, chainId: 1 }),
      auction("6", { status: "unsent", transaction: undefined, time: 5 }),
      { type: "refusal", ...place, code: "DeadlineTooFar", count: 4 },
    ] as AuctioneerEntry[];
    const file = path.join(host.layout.root, ".atlas", "auctioneer", "31337", "books.jsonl");
    mkdirSync(path.dirname(file), { recursive: true });
    const text = AUCTIONEER_BOOKS.header + entries.map((entry) => AUCTIONEER_BOOKS.encode(entry)).join("");
    writeFileSync(file, text);

    const { auctions, fillRate, books, bundler: result } = await reportOn(host, module);
    expect(auctions).to.include({ total: 3, won: 1, reverted: 1, unsent: 1 });
    expect(fillRate).to.equal(1 / 3);
    expect(result.net).to.equal((await node.provider.getBalance(bundler.address)) - before);
    expect(books).to.deep.include({
      reverted: { UserNotFulfilled: 1 },
      unsent: { NoSolverOp: 1 },
      droppedBids: { InsufficientEscrow: 1 },
      refusedOperations: { DeadlineTooFar: 4 },
      dryRuns: 1,
    });

    const copy = path.join(host.layout.root, "saved again.jsonl");
    writeFileSync(copy, `\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    expect((await reportOn(host, module, { books: `${copy}, ${file}` })).auctions).to.deep.equal(auctions);
  });

  it("keeps a token's symbol as text in the table, the JSON, the CSV and the page", async () => {
    const token = await atlas.deployToken({ symbol: SYMBOL });
    await (await token.mint(solvers[0].address, 100n)).wait();
    const module = await newModule({ bidToken: token });
    const { hash } = await atlas.metacall({ module, call, solvers: [solvers[0].bid(100n)] });
    const html = path.join(host.layout.root, "report.html");
    const table = (await printedReport(host, module, { html })).stdout;
    expect(table)
      .to.include(String.raw`"=1;@<b>\u{1b}"`)
      .and.not.include("\x1b");

    const page = readFileSync(html, "utf8");
    expect(page).to.include(hash).and.include("&#60;b&#62;").and.not.include("@<b>");
    expect(JSON.parse((await printedReport(host, module, { json: true })).stdout).tokens[0].total).to.equal("100");

    await node.provider.send("evm_mine", []);
    const { stdout, stderr } = await printedReport(host, module, { csv: true });
    const [header, line, ...rest] = stdout.split("\n");
    expect([header.split(",")[2], line.split(",")[2], rest]).to.deep.equal(["hash", hash, [""]]);
    expect(line).to.include(String.raw`,"'""=1;'@<b>\u{1b}""",18,100,`);
    expect(stderr).to.include("Blocks to read: 1.").and.include("Gas charges are exact");
  });
});
