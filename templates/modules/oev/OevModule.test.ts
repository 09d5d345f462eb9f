import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { OevModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const OLD_PRICE = 2_000n * 10n ** 8n;
const NEW_PRICE = 1_500n * 10n ** 8n;

async function now() {
  return (await ethers.provider.getBlock("latest"))?.timestamp ?? 0;
}

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule(new OevModule__factory());
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];
  const [protocol, operator] = [ethers.Wallet.createRandom().address, ethers.Wallet.createRandom().address];

  // Put your oracle here. It must accept updates from the module.
  const feed = await atlas.deployPriceFeed({ price: OLD_PRICE });
  await feed.setUpdater(module, true);
  const report = feed.interface.encodeFunctionData("update", [NEW_PRICE]);

  await module.setOracleCall(feed, feed.interface.getFunction("update").selector, true);
  await module.setSigner(atlas.accounts.user, true);
  await module.setBundler(atlas.accounts.bundler, true);
  await module.setRecipients([
    { account: protocol, share: 7_500 },
    { account: operator, share: 2_500 },
  ]);

  const call = await module.update.populateTransaction(feed, report, await now());
  const stranger = (await ethers.getSigners())[3];
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, solver, greedy, feed, report, call, protocol, operator, stranger };
}

describe("OevModule", () => {
  it("updates the price and splits the bid, to the last unit", async () => {
    const { atlas, module, solver, feed, call, protocol, operator } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID + 3n)] });
    await module.payOut(protocol);
    await module.payOut(operator);

    expect(result).to.be.wonBy(solver);
    expect(await feed.latestAnswer()).to.equal(NEW_PRICE);
    expect(await atlas.balanceOf(protocol, BID_TOKEN)).to.equal((BID * 3n) / 4n + 3n);
    expect(await atlas.balanceOf(operator, BID_TOKEN)).to.equal(BID / 4n);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, call } = await loadFixture(deploy);
    const before = await atlas.balanceOf(module, BID_TOKEN);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(module, BID_TOKEN)).to.equal(before + BID);
  });

  // #if zeroSolvers && !requireFulfillment
  it("updates the price when nobody bids", async () => {
    const { atlas, module, feed, call } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.unsolved;
    expect(await feed.latestAnswer()).to.equal(NEW_PRICE);
  });
  // #else
  it("leaves the price as it was when nobody bids", async () => {
    const { atlas, module, feed, call } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.rejectedAs("NoSolverOp");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE);
  });
  // #endif

  it("updates the price although a recipient refuses payment", async () => {
    const { atlas, module, solver, feed, call } = await loadFixture(deploy);
    // The feed accepts no native token.
    await module.setRecipients([{ account: feed, share: 10_000 }]);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.be.wonBy(solver);
    expect(await module.owed(feed)).to.equal(BID);
  });

  it("refuses an unlisted signer or bundler", async () => {
    const { atlas, request, feed, stranger } = await loadFixture(deploy);

    expect(await atlas.metacall({ ...request, user: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...request, bundler: stranger })).to.failIn("PreOps");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("refuses an unlisted oracle", async () => {
    const { atlas, module, solver, report } = await loadFixture(deploy);
    const other = await atlas.deployPriceFeed({ price: OLD_PRICE });
    await other.setUpdater(module, true);

    const call = await module.update.populateTransaction(other, report, await now());

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.failIn("UserOperation");
    expect(await other.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("refuses an unlisted function of a listed oracle", async () => {
    const { atlas, module, solver, feed, stranger } = await loadFixture(deploy);
    // As the owner, the module could make this call, so only its list stands in the way.
    await feed.transferOwnership(module);

    const data = feed.interface.encodeFunctionData("setUpdater", [stranger.address, true]);
    const call = await module.update.populateTransaction(feed, data, await now());

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.failIn("UserOperation");
    expect(await feed.isUpdater(stranger)).to.equal(false);
  });

  it("refuses an update from outside a metacall", async () => {
    const { module, feed, report } = await loadFixture(deploy);

    await expect(module.update(feed, report, await now())).to.be.revertedWithCustomError(module, "NotOwnMetacall");
  });

  it("refuses a signer's call that is not an update of a named function", async () => {
    const { atlas, module, request, solver, feed, call } = await loadFixture(deploy);
    // An empty call would reach the `receive` of this stand-in for an oracle.
    await module.setOracleCall(solver, "0x00000000", true);
    const empty = await module.update.populateTransaction(solver, "0x", await now());

    expect(await atlas.metacall({ ...request, call: { ...call, to: feed } })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...request, call: await module.split.populateTransaction(0n) })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...request, call: empty })).to.failIn("UserOperation");
  });

  it("does not put an old report over a price that came by another route", async () => {
    const { atlas, request, feed } = await loadFixture(deploy);

    await feed.update(OLD_PRICE + 1n);

    expect(await atlas.metacall(request)).to.failIn("UserOperation");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE + 1n);
  });

  it("takes only reports whose times are recent and rising", async () => {
    const { atlas, module, request, solver, feed, report } = await loadFixture(deploy);
    const time = await now();
    const [old, soon, future] = await Promise.all(
      [time, time + 1_020, time + 2_000].map((at) => module.update.populateTransaction(feed, report, at)),
    );
    await ethers.provider.send("evm_mine", [time + 1_000]);

    expect(await atlas.metacall({ ...request, call: old })).to.failIn("UserOperation");
    expect(await atlas.metacall({ ...request, call: future })).to.failIn("UserOperation");
    expect(await atlas.metacall({ ...request, call: soon })).to.be.wonBy(solver);
    expect(await atlas.metacall({ ...request, call: soon })).to.failIn("UserOperation");
  });

  it("refuses bad recipients, and the bid token as an oracle", async () => {
    const { module, protocol } = await loadFixture(deploy);
    const all = { account: protocol, share: 10_000 };

    for (const { list, error } of [
      { list: [{ ...all, share: 9_999 }], error: "InvalidShares" },
      { list: [all, ...Array(8).fill({ ...all, share: 0 })], error: "TooManyRecipients" },
      { list: [{ ...all, account: ethers.ZeroAddress }], error: "InvalidRecipient" },
      { list: [{ ...all, account: module }], error: "InvalidRecipient" },
    ]) {
      await expect(module.setRecipients(list)).to.be.revertedWithCustomError(module, error);
    }
    const listing = module.setOracleCall(BID_TOKEN, "0xa9059cbb", true);
    await expect(listing).to.be.revertedWithCustomError(module, "InvalidOracle");
    await expect(module.withdrawTo(ethers.ZeroAddress)).to.be.revertedWithCustomError(module, "InvalidRecipient");
  });

  it("lets no stranger change a setting, book a bid or push a payment", async () => {
    const { module, protocol, stranger } = await loadFixture(deploy);
    const asStranger = module.connect(stranger);

    for (const attempt of [
      () => asStranger.setSigner(stranger, true),
      () => asStranger.setBundler(stranger, true),
      () => asStranger.setOracleCall(stranger, "0x12345678", true),
      () => asStranger.setRecipients([{ account: stranger, share: 10_000 }]),
      () => asStranger.setMaxReportAge(1),
      () => asStranger.payOut(protocol),
    ]) {
      await expect(attempt()).to.be.revertedWithCustomError(module, "NotGovernance");
    }
    await expect(asStranger.split(BID)).to.be.revertedWithCustomError(module, "NotOwnMetacall");
  });

  // #include module-guards
});
