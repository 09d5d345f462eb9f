import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildObjective, buildPlan, decodeObjective } from "hardhat-atlas/sdk";
import { atlasFixture } from "hardhat-atlas/testing";
import { Scheduler__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const STOCK = ethers.parseEther("10");
const WANTED = ethers.parseEther("2");
const TIP = ethers.parseEther("3");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { user, governance: shop } = atlas.accounts;
  const module = await atlas.mockObjectiveModule();
  const solver = await atlas.deploySolver(new Scheduler__factory(), module);
  const [held, owed] = [await atlas.deployToken(), await atlas.deployToken()];
  await owed.mint(solver, STOCK);
  await solver.owner.sendTransaction({ to: solver.address, value: BID });

  // The user pays a shop in a token that it does not have, and tips whoever supplies it.
  await held.mint(user, TIP);
  await held.connect(user).approve(atlas.addresses.atlas, TIP);
  const payment = await owed.transfer.populateTransaction(shop, WANTED);
  const objective = await buildObjective({ calls: [payment], tip: { token: held, amount: TIP } });
  const call = await module.pursue.populateTransaction(objective);

  // A step is a call that the solver makes on itself, or the index of one of the user's calls.
  const supply = await owed.transfer.populateTransaction(await atlas.client.getEnvironment(user, module), WANTED);
  const limit = await solver.contract.limitLoss.populateTransaction(owed, WANTED);
  const act = await solver.contract.act.populateTransaction(owed, 0, supply.data);
  const planned = (steps = [limit, act, 0]) =>
    solver.contract.solve.populateTransaction(buildPlan(decodeObjective(call.data), { steps }));
  return { atlas, module, solver, held, owed, call, limit, act, planned, user, shop };
}

describe("Scheduler", () => {
  it("supplies what the user's call needs, and earns the tip", async () => {
    const { atlas, module, solver, held, owed, call, planned, shop } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data: await planned() })] });

    expect(result).to.be.wonBy(solver);
    expect(await owed.balanceOf(shop)).to.equal(WANTED);
    expect(await held.balanceOf(solver)).to.equal(TIP);
  });

  it("fails a plan that loses more than its limit", async () => {
    const { atlas, module, solver, owed, call, limit, act, planned } = await loadFixture(deploy);
    const data = await planned([limit, act, act, 0]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await owed.balanceOf(solver)).to.equal(STOCK);
  });

  it("does not act before a limit is set", async () => {
    const { atlas, module, solver, call, act, planned } = await loadFixture(deploy);

    const data = await planned([act, 0]);
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.haveSolverOutcome(solver, "PreSolverFailed");
  });

  it("runs only plans that its owner signed", async () => {
    const { atlas, module, solver, call, planned } = await loadFixture(deploy);
    const thief = await atlas.mockSolver();

    const solverOp = { solver: solver.address, data: (await planned()).data };
    const result = await atlas.metacall({ module, call, solvers: [thief.bid(BID, { solverOp })] });

    expect(result).to.haveSolverOutcome(thief.owner, "PreSolverFailed");
  });

  it("keeps outside callers from its steps", async () => {
    const { solver, limit, act, planned, user } = await loadFixture(deploy);

    for (const { to, data } of [limit, act, await planned()]) {
      await expect(user.sendTransaction({ to, data })).to.be.revertedWithCustomError(solver.contract, "OnlySelf");
    }
    const posing = solver.contract.connect(user).objectiveStep(solver.owner.address, limit.data);
    await expect(posing).to.be.revertedWithCustomError(solver.contract, "NotTheBoard");
  });

  it("lets only its owner withdraw", async () => {
    const { atlas, solver, owed, user } = await loadFixture(deploy);
    const vault = ethers.Wallet.createRandom().address;

    for (const asset of [ethers.ZeroAddress, owed]) {
      const theft = solver.contract.connect(user).withdraw(asset, user, 5n);
      await expect(theft).to.be.revertedWithCustomError(solver.contract, "OnlyOwner");
      await solver.contract.withdraw(asset, vault, 5n);
      expect(await atlas.balanceOf(vault, asset)).to.equal(5n);
    }
  });
});
