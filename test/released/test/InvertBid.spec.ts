import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { InvertBid__factory } from "../typechain-types";

const FUNDS = ethers.parseEther("10");
const MAX = ethers.parseEther("1");
const ASK = ethers.parseEther("0.9");
const BOUGHT = ethers.parseEther("2");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { user } = atlas.accounts;
  const module = await atlas.deployModule(new InvertBid__factory());
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const intent = { tokenSold: sold, maxSold: MAX, tokenBought: bought, amountBought: BOUGHT };
  const call = await module.swap.populateTransaction(intent);
  const deliver = { token: bought, amount: BOUGHT };
  return { atlas, module, solver, rival, sold, bought, intent, call, deliver, user };
}

describe("InvertBid", () => {
  it("buys from the solver that asks least, and refunds the rest", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } = await loadFixture(deploy);

    const result = await atlas.metacall({
      module,
      call,
      solvers: [rival.bid(MAX, { deliver }), solver.bid(ASK, { deliver })],
    });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(BOUGHT);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - ASK);
    expect(await sold.balanceOf(solver.address)).to.equal(ASK);
  });

  it("passes over a solver that delivers too little", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } = await loadFixture(deploy);

    const cheat = rival.bid(ASK / 2n, { deliver: { token: bought, amount: BOUGHT - 1n } });
    const result = await atlas.metacall({ module, call, solvers: [cheat, solver.bid(ASK, { deliver })] });

    expect(result).to.haveSolverOutcome(rival, "PostSolverFailed");
    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(BOUGHT);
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

    await atlas.metacall({ module, call, solvers: [solver.bid(ASK, { deliver: { amount: BOUGHT } })] });

    expect(await atlas.balanceOf(user)).to.equal(before + BOUGHT);
  });

  it("refuses a short delivery, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, call, user } = await loadFixture(deploy);
    await bought.mint(await atlas.client.getEnvironment(user, module), BOUGHT);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(ASK)] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses a bid above the maximum, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await loadFixture(deploy);
    await sold.mint(await atlas.client.getEnvironment(user, module), MAX);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(MAX + 1n, { deliver })] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(solver.address)).to.equal(0n);
  });

  it("refuses to run another contract's code as the user", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await loadFixture(deploy);
    const to = await atlas.deployModule(new InvertBid__factory());

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(ASK, { deliver })] });

    expect(result).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call, deliver } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(ASK, { deliver })] });

    expect(report.findings).to.deep.equal([]);
  });
});
