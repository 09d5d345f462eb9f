import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { MultiSolverModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule(new MultiSolverModule__factory());
  const [first, second] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const call = await app.mint.populateTransaction(atlas.accounts.user, 1n);

  await module.setTarget(app, true);
  await module.setReservePrice(BID);
  const request = { module, call, solvers: [first.bid(2n * BID), second.bid(BID)] };
  return { atlas, module, request, first, second, call, app, user: atlas.accounts.user };
}

describe("MultiSolverModule", () => {
  it("lets several solvers win, and governance collect their bids", async () => {
    const { atlas, module, first, second, call, app, user } = await loadFixture(deploy);
    const treasury = ethers.Wallet.createRandom().address;

    const result = await atlas.metacall({ module, call, solvers: [first.bid(2n * BID), second.bid(BID)] });
    await module.collect(treasury);

    expect(result).to.be.wonBy(first, second);
    expect(await app.balanceOf(user)).to.equal(1n);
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
    const { atlas, module, call, app, user } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.rejectedAs("NoSolverOp");
    expect(await app.balanceOf(user)).to.equal(0n);
  });

  it("refuses a call to an unlisted target", async () => {
    const { atlas, module, first, call, app, user } = await loadFixture(deploy);
    await module.setTarget(app, false);

    expect(await atlas.metacall({ module, call, solvers: [first.bid(BID)] })).to.failIn("PreOps");
    expect(await app.balanceOf(user)).to.equal(0n);
  });

  it("turns away a bid below the reserve price", async () => {
    const { atlas, module, first, second, call } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [first.bid(BID), second.bid(BID - 1n)] });

    expect(result).to.haveSolverOutcome(second, "PreSolverFailed");
    expect(await module.totalRevenue()).to.equal(BID);
  });

  it("undoes the user's call if nobody pays the reserve price", async () => {
    const { atlas, module, first, call, app, user } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [first.bid(BID - 1n)] })).to.failIn("AllocateValue");
    expect(await app.balanceOf(user)).to.equal(0n);
  });

  it("lets no stranger change a setting, or collect or record revenue", async () => {
    const { module, user } = await loadFixture(deploy);
    const asUser = module.connect(user);

    await expect(asUser.setTarget(user, true)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asUser.setReservePrice(0n)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asUser.collect(user)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asUser.recordRevenue(BID)).to.be.revertedWithCustomError(module, "NotOwnMetacall");
  });

  // #include module-payouts

  // #include module-guards
});
