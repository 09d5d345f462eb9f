import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { SwapIntent__factory } from "../typechain-types";

const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const MIN = ethers.parseEther("2");
const OFFER = ethers.parseEther("2.1");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { user } = atlas.accounts;
  const module = await atlas.deployModule(new SwapIntent__factory());
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const intent = { tokenSold: sold, amountSold: SOLD, tokenBought: bought, minBought: MIN };
  const call = await module.swap.populateTransaction(intent);
  return { atlas, module, solver, rival, sold, bought, intent, call, user };
}

describe("SwapIntent", () => {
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

    expect(result).to.haveSolverOutcome(rival, "BidNotPaid");
    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(OFFER);
    expect(await sold.balanceOf(rival.address)).to.equal(0n);
  });

  it("takes nothing when nobody bids", async () => {
    const { atlas, module, sold, call, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    expect(result).to.be.rejectedAs("NoSolverOp");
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
    const to = await atlas.deployModule(new SwapIntent__factory());

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(OFFER)] });

    expect(result).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(OFFER)] });

    expect(report.findings).to.deep.equal([]);
  });
});
