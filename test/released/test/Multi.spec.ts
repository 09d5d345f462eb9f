import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Multi__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const PRICE = ethers.parseEther("0.5");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new Multi__factory());
  const [first, second] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here: `await app.someFunction.populateTransaction(...)`. This one pays a shop.
  const shop = ethers.Wallet.createRandom().address;
  const call = { to: shop, data: "0x", value: PRICE };

  await module.setTarget(shop, true);
  await module.setReservePrice(BID);
  return { atlas, module, first, second, call, shop, user: atlas.accounts.user };
}

describe("Multi", () => {
  it("lets several solvers win, and governance collect their bids", async () => {
    const { atlas, module, first, second, call, shop } = await loadFixture(deploy);
    const treasury = ethers.Wallet.createRandom().address;

    const result = await atlas.metacall({ module, call, solvers: [first.bid(2n * BID), second.bid(BID)] });
    await module.collect(treasury);

    expect(result).to.be.wonBy(first, second);
    expect(await atlas.balanceOf(shop)).to.equal(PRICE);
    expect(await module.totalRevenue()).to.equal(3n * BID);
    expect(await atlas.balanceOf(treasury, BID_TOKEN)).to.equal(3n * BID);
  });

  it("counts no bid that is not paid", async () => {
    const { atlas, module, first, second, call } = await loadFixture(deploy);

    const solvers = [first.bid(2n * BID, { fault: "underpay" }), second.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.haveSolverOutcome(first, "BidNotPaid");
    expect(result).to.be.wonBy(second);
    expect(await module.totalRevenue()).to.equal(BID);
  });

  it("does nothing when nobody bids", async () => {
    const { atlas, module, call, shop } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.rejectedAs("NoSolverOp");
    expect(await atlas.balanceOf(shop)).to.equal(0n);
  });

  it("turns away a bid below the reserve price, and still runs the user's call", async () => {
    const { atlas, module, first, call, shop } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [first.bid(BID - 1n)] });

    expect(result).to.haveSolverOutcome(first, "PreSolverFailed");
    expect(await atlas.balanceOf(shop)).to.equal(PRICE);
    expect(await module.totalRevenue()).to.equal(0n);
  });

  it("refuses a call to an unlisted target", async () => {
    const { atlas, module, first, call, shop } = await loadFixture(deploy);
    await module.setTarget(shop, false);

    expect(await atlas.metacall({ module, call, solvers: [first.bid(BID)] })).to.failIn("PreOps");
    expect(await atlas.balanceOf(shop)).to.equal(0n);
  });

  it("lets no stranger collect or record revenue", async () => {
    const { module, user } = await loadFixture(deploy);

    await expect(module.connect(user).collect(user)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(module.connect(user).recordRevenue(BID)).to.be.revertedWithCustomError(module, "NotOwnMetacall");
  });

  it("passes the drill", async () => {
    const { atlas, module, first, second, call } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [first.bid(2n * BID), second.bid(BID)] });

    expect(report.findings).to.deep.equal([]);
  });
});
