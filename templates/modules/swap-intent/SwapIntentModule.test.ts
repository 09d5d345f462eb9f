import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { SwapIntentModule__factory } from "../typechain-types";

const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const MIN = ethers.parseEther("2");
const OFFER = ethers.parseEther("2.1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const module = await atlas.deployModule(new SwapIntentModule__factory());
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const intent = { tokenSold: sold, amountSold: SOLD, tokenBought: bought, minBought: MIN };
  const call = await module.swap.populateTransaction(intent);
  const request = { module, call, solvers: [solver.bid(OFFER)] };
  return { atlas, module, request, solver, rival, sold, bought, intent, call, user };
}

describe("SwapIntentModule", () => {
  it("sells to the best offer, and gives the user the surplus", async () => {
    const { atlas, module, solver, rival, sold, bought, call, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [rival.bid(MIN), solver.bid(OFFER)] });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(OFFER);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD);
    expect(await sold.balanceOf(solver.address)).to.equal(SOLD);
  });

  it("passes over a solver that does not pay its bid", async () => {
    const { atlas, module, solver, rival, sold, bought, call, user } = await loadFixture(deploy);

    const cheat = rival.bid(2n * OFFER, { fault: "underpay" });
    const result = await atlas.metacall({ module, call, solvers: [cheat, solver.bid(OFFER)] });

    // #if !exPostBids
    expect(result).to.haveSolverOutcome(rival, "BidNotPaid");
    // #endif
    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(OFFER);
    expect(await sold.balanceOf(rival.address)).to.equal(0n);
  });

  it("takes nothing when nobody bids", async () => {
    const { atlas, module, sold, call, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    // #if zeroSolvers && !requireFulfillment
    expect(result).to.be.unsolved;
    // #else
    expect(result).to.be.rejectedAs("NoSolverOp");
    // #endif
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("buys the native token", async () => {
    const { atlas, module, solver, intent, user } = await loadFixture(deploy);
    const call = await module.swap.populateTransaction({ ...intent, tokenBought: ethers.ZeroAddress });
    const before = await atlas.balanceOf(user);

    await atlas.metacall({ module, call, solvers: [solver.bid(OFFER)] });

    expect(await atlas.balanceOf(user)).to.equal(before + OFFER);
  });

  it("refuses an unmet minimum, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, call, user } = await loadFixture(deploy);
    await bought.mint(await atlas.client.getEnvironment(user, module), MIN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(MIN - 1n)] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses to run another contract's code as the user", async () => {
    const { atlas, module, solver, sold, call, user } = await loadFixture(deploy);
    const to = await atlas.deployModule(new SwapIntentModule__factory());

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(OFFER)] });

    expect(result).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("passes over a solver whose delivery would shrink below the minimum on its way to the user", async () => {
    const { atlas, module, solver, rival, intent, user } = await loadFixture(deploy);
    // It loses one unit in each transfer, and there are two.
    const tokenBought = await atlas.deployToken({ kind: "rounding" });
    const call = await module.swap.populateTransaction({ ...intent, tokenBought });

    const solvers = [rival.bid(MIN, { pay: MIN + 1n }), solver.bid(MIN, { pay: MIN + 2n })];

    expect(await atlas.metacall({ module, call, solvers, keepOrder: true })).to.be.wonBy(solver);
    expect(await tokenBought.balanceOf(user)).to.equal(MIN);
  });

  it("refuses an intent that the user has not funded, before a solver can be charged", async () => {
    const { atlas, request, sold, user } = await loadFixture(deploy);
    await sold.connect(user).approve(atlas.addresses.atlas, SOLD - 1n);

    expect(await atlas.metacall(request)).to.failIn("UserOperation");
  });

  it("refuses an intent that is empty, circular or sells the native token", async () => {
    const { atlas, module, request, intent, sold } = await loadFixture(deploy);

    for (const change of [
      { amountSold: 0n },
      { minBought: 0n },
      { tokenBought: sold },
      { tokenSold: ethers.ZeroAddress },
    ]) {
      const call = await module.swap.populateTransaction({ ...intent, ...change });
      expect(await atlas.metacall({ ...request, call })).to.failIn("PreOps");
    }
  });

  it("runs nothing but a whole call of swap, and that only in a metacall", async () => {
    const { atlas, module, request, intent, call } = await loadFixture(deploy);

    for (const data of [`0x12345678${call.data.slice(10)}`, `${call.data}00`]) {
      expect(await atlas.metacall({ ...request, call: { ...call, data } })).to.failIn("PreOps");
    }
    await expect(module.swap(intent)).to.be.revertedWithCustomError(module, "MustBeDelegatecalled");
  });

  // #include module-payouts

  // #include module-guards
});
