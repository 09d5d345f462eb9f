import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildObjective, buildPlan, decodeObjective } from "hardhat-atlas/sdk";
import { atlasFixture } from "hardhat-atlas/testing";
import { SchedulingSolver__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const STOCK = ethers.parseEther("10");
const WANTED = ethers.parseEther("2");
const TIP = ethers.parseEther("3");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.mockObjectiveModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new SchedulingSolver__factory(), module);
  const solver = await deployed.addBidder();
  const [{ contract }, { user, governance: shop }] = [solver, atlas.accounts];

  // The owner stocks the solver, and sets the most that bids can take out in a day.
  const [held, owed] = [await atlas.deployToken(), await atlas.deployToken()];
  await owed.mint(solver, STOCK);
  await contract.setDailyLimit(owed, 2n * WANTED);
  await solver.owner.sendTransaction({ to: solver.address, value: 10n * BID });
  await contract.setDailyLimit(ethers.ZeroAddress, 10n * BID);

  // The user pays a shop in a token that it does not have, and tips whoever supplies it.
  await held.mint(user, 10n * TIP);
  await held.connect(user).approve(atlas.addresses.atlas, 10n * TIP);
  const payment = await owed.transfer.populateTransaction(shop, WANTED);
  const objective = await buildObjective({ calls: [payment], tip: { token: held, amount: TIP } });
  const call = await module.pursue.populateTransaction(objective);

  // A step is a call that the solver makes on itself, or the index of one of the user's calls.
  const supply = await owed.transfer.populateTransaction(await atlas.client.getEnvironment(user, module), WANTED);
  const limit = await contract.limitLoss.populateTransaction(owed, WANTED);
  const gain = await contract.requireGain.populateTransaction(held, TIP);
  const act = await contract.act.populateTransaction(owed, 0, supply.data);

  // solverOp.data is a call that carries the plan, then the gas cap and the minimum profit in the bid token.
  const planned = async (steps = [limit, gain, act, 0], maxGasCost = MAX_GAS_COST, minProfit = 0n) => {
    const { data } = await contract.solve.populateTransaction(buildPlan(decodeObjective(call.data), { steps }));
    return contract.withLimits(data, maxGasCost, minProfit);
  };
  const bidWith = (data = "") => solver.bid(BID, { data });
  const run = (data = "") => atlas.metacall({ module, call, solvers: [bidWith(data)] });
  return {
    atlas,
    module,
    solver,
    bidWith,
    held,
    owed,
    call,
    limit,
    gain,
    act,
    planned,
    run,
    data: await planned(),
    user,
    shop,
  };
}

describe("SchedulingSolver", () => {
  it("supplies what the user's call needs, and earns the tip", async () => {
    const { solver, held, owed, run, data, shop } = await loadFixture(deploy);

    expect(await run(data)).to.be.wonBy(solver);
    expect(await owed.balanceOf(shop)).to.equal(WANTED);
    expect(await held.balanceOf(solver)).to.equal(TIP);
  });

  it("fails a plan that loses more than it allows, or gains less than it demands", async () => {
    const { solver, held, owed, limit, act, planned, run } = await loadFixture(deploy);
    const greedy = await solver.contract.requireGain.populateTransaction(held, TIP + 1n);

    expect(await (await run(await planned([limit, act, act, 0]))).explain()).to.include("LostTooMuch");
    expect(await (await run(await planned([limit, greedy, act, 0]))).explain()).to.include("GainedTooLittle");
    expect(await owed.balanceOf(solver)).to.equal(STOCK);
  });

  it("moves no token for which the plan has set no limit", async () => {
    const { solver, limit, gain, act, planned, run, shop } = await loadFixture(deploy);
    const pay = await solver.contract.act.populateTransaction(shop, 1n, "0x");

    for (const steps of [
      [gain, act, 0],
      [limit, pay, act, 0],
    ]) {
      expect(await run(await planned(steps))).to.haveSolverOutcome(solver, "PreSolverFailed");
    }
  });

  it("leaves no approval behind", async () => {
    const { solver, owed, limit, act, planned, run, shop } = await loadFixture(deploy);
    const approval = await owed.approve.populateTransaction(shop, STOCK);
    const approve = await solver.contract.act.populateTransaction(owed, 0, approval.data);

    expect(await run(await planned([limit, approve, act, 0]))).to.be.wonBy(solver);
    expect(await owed.allowance(solver, shop)).to.equal(0n);
  });

  it("keeps every plan within the owner's daily limit", async () => {
    const { solver, owed, run, data } = await loadFixture(deploy);
    const asBidder = solver.contract.connect(solver.bidder);

    await expect(asBidder.setDailyLimit(owed, STOCK)).to.be.revertedWithCustomError(asBidder, "OnlyOwner");
    expect(await run(data)).to.be.wonBy(solver);
    expect(await run(data)).to.be.wonBy(solver);
    expect(await run(data)).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await owed.balanceOf(solver)).to.equal(STOCK - 2n * WANTED);
  });

  it("makes other calls only once the owner allows them", async () => {
    const { solver, held, limit, act, planned, run, shop } = await loadFixture(deploy);
    const { data: mint } = await held.mint.populateTransaction(shop, 1n);
    const data = await planned([limit, await solver.contract.act.populateTransaction(held, 0, mint), act, 0]);
    const [selector, asBidder] = [mint.slice(0, 10), solver.contract.connect(solver.bidder)];

    await expect(asBidder.setCallAllowed(held, selector, true)).to.be.revertedWithCustomError(asBidder, "OnlyOwner");
    expect(await run(data)).to.haveSolverOutcome(solver, "PreSolverFailed");
    await solver.contract.setCallAllowed(held, selector, true);
    expect(await run(data)).to.be.wonBy(solver);
  });

  it("keeps to the gas cap and the minimum profit that were signed", async () => {
    const { solver, planned, run } = await loadFixture(deploy);

    expect(await run(await planned(undefined, 1n))).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await run(await planned(undefined, MAX_GAS_COST, 1n))).to.haveSolverOutcome(solver, "SolverOpReverted");
  });

  it("takes steps only from the board, for a key that may bid", async () => {
    const { solver, limit, gain, act, run, data, user } = await loadFixture(deploy);
    const { contract } = solver;

    for (const step of [limit, gain, act]) {
      await expect(user.sendTransaction(step)).to.be.revertedWithCustomError(contract, "OnlySelf");
    }
    const posing = contract.connect(user).objectiveStep(solver.bidder, limit.data);
    await expect(posing).to.be.revertedWithCustomError(contract, "NotTheBoard");
    await contract.setBidder(solver.bidder, false);
    expect(await run(data)).to.haveSolverOutcome(solver, "PreSolverFailed");
  });

  // #include solver-guards
});
