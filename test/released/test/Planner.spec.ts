import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildObjective, buildPlan } from "hardhat-atlas/sdk";
import { atlasFixture } from "hardhat-atlas/testing";
import { Planner__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const TIP = ethers.parseEther("0.02");
const DEPTH = ethers.parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { user } = atlas.accounts;
  const module = await atlas.deployModule(new Planner__factory());
  const [solver, rival] = [await atlas.mockObjectiveSolver(module), await atlas.mockObjectiveSolver(module)];
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [bought, DEPTH]));
  const path = [sold, bought];
  const [, quote] = await router.getAmountsOut(SOLD, path);

  // The user approves Atlas, not the module. The calls leave from the environment, and bring their proceeds to it.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const environment = await atlas.client.getEnvironment(user, module);
  const swap = await router.swapExactTokensForTokens.populateTransaction(SOLD, 0, path, environment, ethers.MaxUint256);
  const objective = await buildObjective({
    calls: [
      { ...(await sold.approve.populateTransaction(router, SOLD)), gas: 100_000 },
      { ...swap, gas: 250_000, dependsOn: [0] },
    ],
    spend: [{ token: sold, amount: SOLD }],
    minimums: [{ token: bought, amount: quote }],
    tip: { token: sold, amount: TIP },
  });
  const call = await module.pursue.populateTransaction(objective);

  // A plan is the first argument of the call in solverOp.data.
  const plan = buildPlan(objective, { steps: [0, 1] });
  const { data } = await solver.contract.solve.populateTransaction(plan);
  return { atlas, module, solver, rival, sold, bought, quote, objective, call, plan, data, user };
}

describe("Planner", () => {
  it("runs the calls, tips the solver, and gives the user the proceeds and the bid", async () => {
    const { atlas, module, solver, sold, bought, quote, call, data, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(quote);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD - TIP);
    expect(await sold.balanceOf(solver)).to.equal(TIP);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID);
  });

  it("passes over a plan that drops a call", async () => {
    const { atlas, module, solver, rival, sold, call, plan, data } = await loadFixture(deploy);
    const short = await rival.contract.solve.populateTransaction({ ...plan, steps: plan.steps.slice(0, 1) });

    const solvers = [rival.bid(2n * BID, { data: short }), solver.bid(BID, { data })];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.haveSolverOutcome(rival, "PreSolverFailed");
    expect(result).to.be.wonBy(solver);
    expect(await sold.balanceOf(rival)).to.equal(0n);
  });

  it("takes nothing when a minimum is not met", async () => {
    const { atlas, module, solver, sold, bought, quote, objective, data, user } = await loadFixture(deploy);
    const minimums = [{ token: bought, amount: quote + 1n }];
    const call = await module.pursue.populateTransaction({ ...objective, minimums });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses a call that is aimed at Atlas", async () => {
    const { atlas, module, solver, data } = await loadFixture(deploy);
    const objective = await buildObjective({ calls: [{ to: atlas.addresses.atlas }] });
    const call = await module.pursue.populateTransaction(objective);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.failIn("PreOps");
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call, data } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(report.findings).to.deep.equal([]);
  });
});
