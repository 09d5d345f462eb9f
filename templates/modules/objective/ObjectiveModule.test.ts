import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildObjective, buildPlan } from "hardhat-atlas/sdk";
import { atlasFixture } from "hardhat-atlas/testing";
import { ObjectiveModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const TIP = ethers.parseEther("0.02");
const DEPTH = ethers.parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  // #if bidToken
  const bidToken = await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule(new ObjectiveModule__factory());
  const [solver, rival] = [await atlas.mockObjectiveSolver(module), await atlas.mockObjectiveSolver(module)];
  // #if bidToken
  for (const each of [solver, rival]) await bidToken.mint(each, FUNDS);
  // #endif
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
  const request = { module, call, solvers: [solver.bid(BID, { data })] };
  return { atlas, module, request, solver, rival, sold, bought, quote, objective, call, plan, data, user };
}

describe("ObjectiveModule", () => {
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

    // #if !exPostBids
    expect(result).to.haveSolverOutcome(rival, "PreSolverFailed");
    // #endif
    expect(result).to.be.wonBy(solver);
    expect(await sold.balanceOf(rival)).to.equal(0n);
  });

  it("takes nothing when a minimum is not met, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, quote, objective, data, user } = await loadFixture(deploy);
    const minimums = [{ token: bought, amount: quote + 1n }];
    const call = await module.pursue.populateTransaction({ ...objective, minimums });
    await bought.mint(await atlas.client.getEnvironment(user, module), quote);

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

  it("refuses a user's call that is not to its own pursue", async () => {
    const { atlas, request, call, sold } = await loadFixture(deploy);

    for (const change of [{ to: sold }, { data: `0x12345678${call.data.slice(10)}` }]) {
      expect(await atlas.metacall({ ...request, call: { ...call, ...change } })).to.failIn("PreOps");
    }
  });

  it("lets only governance set a policy", async () => {
    const { module, user } = await loadFixture(deploy);
    const policy = { approverBefore: user, approverAfter: user, validator: user };

    const attempt = module.connect(user).setPolicy(ethers.ZeroHash, policy);

    await expect(attempt).to.be.revertedWithCustomError(module, "NotGovernance");
  });

  // #include module-payouts

  // #include module-guards
});
