import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { MinimalModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const PRICE = ethers.parseEther("0.5");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule(new MinimalModule__factory());
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const call = await app.mint.populateTransaction(atlas.accounts.user, 1n);
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, solver, greedy, call, app, user: atlas.accounts.user };
}

describe("MinimalModule", () => {
  it("runs the user's call and pays the winning bid to the user", async () => {
    const { atlas, module, solver, call, app, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await app.balanceOf(user)).to.equal(1n);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    // #if !exPostBids
    expect(result).to.haveSolverOutcome(greedy, "BidNotPaid");
    // #endif
    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID);
  });

  // #if zeroSolvers && !requireFulfillment
  it("runs the user's call when nobody bids", async () => {
    const { atlas, module, call, app, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [] });

    expect(result).to.be.unsolved;
    expect(await app.balanceOf(user)).to.equal(1n);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before);
  });
  // #else
  it("does nothing when nobody bids", async () => {
    const { atlas, module, call, app, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    expect(result).to.be.rejectedAs("NoSolverOp");
    expect(await app.balanceOf(user)).to.equal(0n);
  });
  // #endif

  it("lets a user who bundles send a value", async () => {
    const { atlas, request, user } = await loadFixture(deploy);
    const shop = ethers.Wallet.createRandom().address;

    await atlas.metacall({ ...request, call: { to: shop, value: PRICE }, bundler: user });

    expect(await atlas.balanceOf(shop)).to.equal(PRICE);
  });

  it("does not let the user's call book a claim", async () => {
    const { atlas, module, request, user } = await loadFixture(deploy);

    const call = await module.holdFor.populateTransaction(user, BID_TOKEN, BID);

    expect(await atlas.metacall({ ...request, call })).to.failIn("UserOperation");
  });

  // #include module-payouts

  // #include module-guards
});
