import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Oev__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const OLD_PRICE = 2_000n * 10n ** 8n;
const NEW_PRICE = 1_500n * 10n ** 8n;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new Oev__factory());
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

  const call = await module.update.populateTransaction(feed, report);
  const stranger = (await ethers.getSigners())[3];
  return { atlas, module, solver, greedy, feed, report, call, protocol, operator, stranger };
}

describe("Oev", () => {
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

  it("leaves the price as it was when nobody bids", async () => {
    const { atlas, module, feed, call } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.rejectedAs("NoSolverOp");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("updates the price although a recipient refuses payment", async () => {
    const { atlas, module, solver, feed, call } = await loadFixture(deploy);
    // The feed accepts no native token.
    await module.setRecipients([{ account: feed, share: 10_000 }]);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.be.wonBy(solver);
    expect(await module.owed(feed)).to.equal(BID);
  });

  it("refuses an unlisted signer or bundler", async () => {
    const { atlas, module, solver, feed, call, stranger } = await loadFixture(deploy);
    const request = { module, call, solvers: [solver.bid(BID)] };

    expect(await atlas.metacall({ ...request, user: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...request, bundler: stranger, auctioneer: stranger })).to.failIn("PreOps");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("refuses an unlisted oracle", async () => {
    const { atlas, module, solver, report } = await loadFixture(deploy);
    const other = await atlas.deployPriceFeed({ price: OLD_PRICE });
    await other.setUpdater(module, true);

    const call = await module.update.populateTransaction(other, report);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.failIn("UserOperation");
    expect(await other.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("refuses an unlisted function of a listed oracle", async () => {
    const { atlas, module, solver, feed, stranger } = await loadFixture(deploy);
    // As the owner, the module could make this call, so only its list stands in the way.
    await feed.transferOwnership(module);

    const data = feed.interface.encodeFunctionData("setUpdater", [stranger.address, true]);
    const call = await module.update.populateTransaction(feed, data);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.failIn("UserOperation");
    expect(await feed.isUpdater(stranger)).to.equal(false);
  });

  it("refuses an update from outside a metacall", async () => {
    const { module, feed, report } = await loadFixture(deploy);

    await expect(module.update(feed, report)).to.be.revertedWithCustomError(module, "NotOwnMetacall");
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(BID)] });

    expect(report.findings).to.deep.equal([]);
  });
});
