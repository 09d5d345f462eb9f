import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Minimal__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const PRICE = ethers.parseEther("0.5");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new Minimal__factory());
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here: `await app.someFunction.populateTransaction(...)`. This one pays a shop.
  const shop = ethers.Wallet.createRandom().address;
  const call = { to: shop, data: "0x", value: PRICE };
  return { atlas, module, solver, greedy, call, shop, user: atlas.accounts.user };
}

describe("Minimal", () => {
  it("runs the user's call and pays the winning bid to the user", async () => {
    const { atlas, module, solver, call, shop, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(shop)).to.equal(PRICE);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.haveSolverOutcome(greedy, "BidNotPaid");
    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID);
  });

  it("runs the user's call when nobody bids", async () => {
    const { atlas, module, call, shop, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [] });

    expect(result).to.be.unsolved;
    expect(await atlas.balanceOf(shop)).to.equal(PRICE);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before);
  });

  it("keeps a refund from going to the solver or the bundler", async () => {
    const { atlas, module, solver, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    // A payment to the environment itself ends as a refund would.
    const to = await atlas.client.getEnvironment(user, module);
    await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(BID)] });

    expect(await atlas.balanceOf(user)).to.equal(before + PRICE + BID);
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(BID)] });

    expect(report.findings).to.deep.equal([]);
  });
});
