import { expect } from "chai";
import { toQuantity, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { OevModule__factory } from "../../typechain-types";
import { gateways, inHex, post, solution } from "./bot";

describe("gateway_openAuction", () => {
  const start = gateways();
  const call = { to: Wallet.createRandom().address };
  let atlas, solver, accounts, gateway, bot;
  before(async () => {
    atlas = await atlasFixture(ethers);
    solver = await atlas.mockSolver();
    accounts = (await ethers.getSigners()).map(({ address }) => address);
  });
  beforeEach(async () => ({ gateway, bot } = await start(atlas)));

  const signed = async (request) => inHex((await atlas.buildBundle({ call, ...request })).userOp);
  const open = (userOperation, extra = {}) =>
    post(gateway.httpUrl, "gateway_openAuction", { userOperation, bids: 1, ...extra });
  const get = async (auctionId, wait) =>
    (await post(gateway.httpUrl, "gateway_getAuction", { auctionId, wait })).result;
  const errorOf = async (userOperation, extra = {}) => (await open(userOperation, extra)).error.message;

  /** Opens an auction, wins it, and gives its auctioneer and bundler as places among the accounts. */
  async function roles(userOperation, extra = {}) {
    const { result, error } = await open(userOperation, extra);
    expect(error).to.equal(undefined);
    await bot.submit(await solution(atlas, await bot.notice(), solver.bid(7n)));
    expect(await get(result.auctionId, true)).to.include({ status: "won" });
    return [result.auctioneer, result.bundler].map((address) => accounts.indexOf(address));
  }

  it("opens an auction with hints, keeps its bids sealed, and reports the outcome", async () => {
    const userOperation = await signed({ module: await atlas.mockModule() });
    const hints = { medianPrice: "0x0123", nested: { unknown: [1, null] } };
    const { auctionId, userOpHash } = (await open(userOperation, { hints, bids: 2 })).result;
    const notification = await bot.notice();
    expect(notification.partial_user_operation).to.deep.include({ userOpHash, hints }).and.not.have.property("data");
    expect(await errorOf(userOperation)).to.include("under way for nonce");

    await bot.submit(await solution(atlas, notification, solver.bid(255n)));
    expect(await get(auctionId, false)).to.deep.equal({ auctionId, userOpHash, status: "open", bids: [] });
    await bot.submit(await solution(atlas, notification, solver.bid(256n, { fault: "underpay" })));
    const { status, transactionHash, bids } = await get(auctionId, true);
    expect([status, (await ethers.provider.getTransactionReceipt(transactionHash)).status]).to.deep.equal(["won", 1]);
    const bidder = { from: solver.owner.address, solver: await solver.getAddress() };
    expect(bids[0]).to.deep.equal({ ...bidder, bidAmount: "0xff", status: "won" });
    expect(bids[1]).to.nested.include({ status: "dropped", "reason.code": "BidNotPaid" });
    expect(await errorOf(userOperation)).to.include("UserNonceInvalid");
  });

  it("sends nothing when a module needs a bid and has none, so the operation can be auctioned again", async () => {
    const userOperation = await signed({ module: await atlas.mockModule({ flags: [] }) });
    const { auctionId } = (await open(userOperation, { bids: 0 })).result;
    expect(await get(auctionId, true)).to.nested.include({ status: "unsent", "reason.code": "NoSolverOp" });
    await bot.notice();
    expect(await roles(userOperation)).to.deep.equal([0, 2]);
  });

  it("finds the bundler that the oev preset lists, and says how to list one", async () => {
    const [feed, module] = [
      await atlas.deployPriceFeed({ price: 1n }),
      await atlas.deployModule(new OevModule__factory()),
    ];
    const report = feed.interface.encodeFunctionData("update", [1_500n]);
    await feed.setUpdater(module, true);
    await module.setOracleCall(feed, report.slice(0, 10), true);
    const { timestamp } = (await ethers.provider.getBlock("latest"))!;
    const call = await module.update.populateTransaction(feed, report, timestamp);
    const userOperation = await signed({ module, call });

    expect(await errorOf(userOperation, { bundler: accounts[2] })).to.include("PreOpsFail");
    await module.setSigner(atlas.accounts.user, true);
    expect(await errorOf(userOperation)).to.include(`setBundler(${accounts[2]}, true)`);
    await module.setBundler(accounts[4], true);
    expect(await errorOf(userOperation, { bundler: accounts[3] })).to.include(`refuses ${accounts[3]}`);
    expect(await roles(userOperation)).to.deep.equal([0, 4]);
    expect(await feed.latestAnswer()).to.equal(1_500n);
  });

  it("signs as the session key under userAuctioneer and trustedOpHash", async () => {
    const userOp = { sessionKey: accounts[5] };
    const picked = await atlas.mockModule({ flags: ["userAuctioneer"] });
    expect(await roles(await signed({ module: picked, userOp }))).to.deep.equal([5, 2]);

    const module = await atlas.mockModule({ flags: ["trustedOpHash"] });
    const trusted = await signed({ module, userOp });
    expect(await errorOf(trusted, { auctioneer: accounts[0] })).to.include(`userOp.sessionKey, ${accounts[5]}`);
    // No signatory, so it has to bundle too.
    expect(await roles(trusted)).to.deep.equal([5, 5]);
    const { error } = await open(await signed({ module, userOp: { sessionKey: ZeroAddress } }));
    expect(error).to.deep.include({ code: -32000, data: { code: "NO_ACCOUNT" } });
  });

  it("takes a named auctioneer where Atlas would, and otherwise lets the bundler sign", async () => {
    const named = { auctioneer: accounts[6], bundler: accounts[7] };
    const anyone = await atlas.mockModule({ flags: ["unknownAuctioneer"] });
    expect(await roles(await signed({ module: anyone }), named)).to.deep.equal([6, 7]);

    const module = await atlas.mockModule({ flags: ["solverAuctioneer"] });
    const userOperation = await signed({ module });
    expect(await errorOf(userOperation, named))
      .to.include("DAppNotEnabled")
      .and.include("addSignatory");
    await atlas.client.connect(atlas.accounts.governance).contracts.verification.disableDApp(module);
    expect(await roles(userOperation)).to.deep.equal([2, 2]);
  });

  it("sends the auctioneer's own best bid alone under solverAuctioneer", async () => {
    const [module, rival] = [await atlas.mockModule({ flags: ["solverAuctioneer"] }), await atlas.mockSolver()];
    const ended = gateway.auction({ module, call, bids: 2, auctioneer: solver.owner, bundler: solver.owner });
    const notification = await bot.notice();
    for (const bid of [solver.bid(2n), rival.bid(1n)]) await bot.submit(await solution(atlas, notification, bid));
    const result = await ended;
    expect(result).to.be.wonBy(solver);
    expect(result.bids[1].reason.code).to.equal("TooManySolverOps");
  });

  it("refuses an operation that could never be sent, and announces nothing", async () => {
    const module = await atlas.mockModule();
    await ethers.provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x3b9aca00"]);
    await ethers.provider.send("evm_mine", []);
    const sound = await signed({ module });
    const cases = [
      [{ ...sound, signature: "0x" }, {}, "must sign"],
      [{ ...sound, gas: toQuantity(1) }, {}, "UserSignatureInvalid"],
      [{ ...sound, callConfig: "0x100000000" }, {}, "userOperation.callConfig: must fit in 32 bits"],
      [{ ...sound, control: call.to }, {}, "no Atlas 1.6 module"],
      [await signed({ module, userOp: { deadline: 1n } }), {}, "UserDeadlineReached"],
      [await signed({ module, userOp: { maxFeePerGas: 0n } }), {}, "below the base fee"],
      [await signed({ module, userOp: { gas: 20_000_000n } }), {}, "gas limit of"],
      [await signed({ module, call: { to: module, data: "0xdeadbeef" } }), {}, "UserOpFail"],
      [sound, { bundler: call.to }, "not an account of the node"],
      [sound, { hint: {} }, 'Unrecognized key: "hint"'],
      [sound, { auctionMs: 600_001 }, "auctionMs is not a whole number from 1 to 600000"],
    ];
    for (const [userOperation, extra, message] of cases) {
      expect((await open(userOperation, extra)).error?.message, message).to.include(message);
    }
    const { auctionId } = (await open(sound)).result;
    expect(await bot.notice()).to.include({ auction_id: auctionId });
  });
});
