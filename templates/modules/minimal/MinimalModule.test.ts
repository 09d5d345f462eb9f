import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { MinimalModule__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const PRICE = ethers.parseEther("0.5");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new MinimalModule__factory());

  // Put your app's call here: `await app.someFunction.populateTransaction(...)`. This one pays a shop.
  const shop = ethers.Wallet.createRandom().address;
  const call = { to: shop, data: "0x", value: PRICE };
  return { atlas, module, call, shop, user: atlas.accounts.user };
}

describe("MinimalModule", () => {
  it("runs the user's call and pays the winning bid to the user", async () => {
    const { atlas, module, call, shop, user } = await loadFixture(deploy);
    const solver = await atlas.mockSolver();
    const before = await ethers.provider.getBalance(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await ethers.provider.getBalance(shop)).to.equal(PRICE);
    expect(await ethers.provider.getBalance(user)).to.equal(before + BID);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, call, user } = await loadFixture(deploy);
    const [greedy, honest] = [await atlas.mockSolver(), await atlas.mockSolver()];
    const before = await ethers.provider.getBalance(user);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), honest.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.haveSolverOutcome(greedy, "BidNotPaid");
    expect(result).to.be.wonBy(honest);
    expect(await ethers.provider.getBalance(user)).to.equal(before + BID);
  });

  it("runs the user's call when nobody bids", async () => {
    const { atlas, module, call, shop, user } = await loadFixture(deploy);
    const before = await ethers.provider.getBalance(user);

    const result = await atlas.metacall({ module, call, solvers: [] });

    expect(result).to.be.unsolved;
    expect(await ethers.provider.getBalance(shop)).to.equal(PRICE);
    expect(await ethers.provider.getBalance(user)).to.equal(before);
  });

  it("gives the user what the call leaves in the environment", async () => {
    const { atlas, module, call, user } = await loadFixture(deploy);
    const before = await ethers.provider.getBalance(user);

    // A payment to the environment itself ends as a refund would.
    const environment = await atlas.client.getEnvironment(user, module);
    await atlas.metacall({ module, call: { ...call, to: environment }, solvers: [] });

    expect(await ethers.provider.getBalance(user)).to.equal(before + PRICE);
  });
});
