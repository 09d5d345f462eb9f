import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { buildObjective, buildPlan, decodeObjective } from "hardhat-atlas/viem";
import {
  assertRevertedWith,
  assertSolverOutcome,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { type Hex, parseEther, slice, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const BID = parseEther("0.01");
const STOCK = parseEther("10");
const WANTED = parseEther("2");
const TIP = parseEther("3");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockObjectiveModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("SchedulingSolver", [module.address]);
  const solver = await deployed.addBidder();
  const [{ contract }, { user, governance: shop }] = [solver, atlas.accounts];

  // The owner stocks the solver, and sets the most that bids can take out in a day.
  const [held, owed] = [await atlas.deployToken(), await atlas.deployToken()];
  await owed.write.mint([solver.address, STOCK]);
  await contract.write.setDailyLimit([owed.address, 2n * WANTED]);
  await solver.owner.sendTransaction({ to: solver.address, value: 10n * BID });
  await contract.write.setDailyLimit([zeroAddress, 10n * BID]);

  // The user pays a shop in a token that it does not have, and tips whoever supplies it.
  await held.write.mint([user.account.address, 10n * TIP]);
  await held.write.approve([atlas.addresses.atlas, 10n * TIP], { account: user.account });
  const payment = populateCall(owed, "transfer", [shop.account.address, WANTED]);
  const objective = await buildObjective({ calls: [payment], tip: { token: held, amount: TIP } });
  const call = populateCall(module, "pursue", [objective]);

  // A step is a call that the solver makes on itself, or the index of one of the user's calls.
  const supply = populateCall(owed, "transfer", [await atlas.client.getEnvironment(user, module), WANTED]);
  const limit = populateCall(contract, "limitLoss", [owed.address, WANTED]);
  const gain = populateCall(contract, "requireGain", [held.address, TIP]);
  const act = populateCall(contract, "act", [owed.address, 0n, supply.data]);

  // solverOp.data is a call that carries the plan, then the gas cap and the minimum profit in the bid token.
  const planned = async (steps = [limit, gain, act, 0], maxGasCost = MAX_GAS_COST, minProfit = 0n) => {
    const { data } = populateCall(contract, "solve", [buildPlan(decodeObjective(call.data), { steps })]);
    return contract.read.withLimits([data, maxGasCost, minProfit]);
  };
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const run = (data: Hex) => atlas.metacall({ module, call, solvers: [bidWith(data)] });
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
    const { solver, held, owed, run, data, shop } = await networkHelpers.loadFixture(deploy);

    assertWonBy(await run(data), solver);
    assert.equal(await owed.read.balanceOf([shop.account.address]), WANTED);
    assert.equal(await held.read.balanceOf([solver.address]), TIP);
  });

  it("fails a plan that loses more than it allows, or gains less than it demands", async () => {
    const { solver, held, owed, limit, act, planned, run } = await networkHelpers.loadFixture(deploy);
    const greedy = populateCall(solver.contract, "requireGain", [held.address, TIP + 1n]);

    assert.match(await (await run(await planned([limit, act, act, 0]))).explain(), /LostTooMuch/);
    assert.match(await (await run(await planned([limit, greedy, act, 0]))).explain(), /GainedTooLittle/);
    assert.equal(await owed.read.balanceOf([solver.address]), STOCK);
  });

  it("moves no token for which the plan has set no limit", async () => {
    const { solver, limit, gain, act, planned, run, shop } = await networkHelpers.loadFixture(deploy);
    const pay = populateCall(solver.contract, "act", [shop.account.address, 1n, "0x"]);

    for (const steps of [
      [gain, act, 0],
      [limit, pay, act, 0],
    ]) {
      assertSolverOutcome(await run(await planned(steps)), solver, "PreSolverFailed");
    }
  });

  it("leaves no approval behind", async () => {
    const { solver, owed, limit, act, planned, run, shop } = await networkHelpers.loadFixture(deploy);
    const approval = populateCall(owed, "approve", [shop.account.address, STOCK]);
    const approve = populateCall(solver.contract, "act", [owed.address, 0n, approval.data]);

    assertWonBy(await run(await planned([limit, approve, act, 0])), solver);
    assert.equal(await owed.read.allowance([solver.address, shop.account.address]), 0n);
  });

  it("keeps every plan within the owner's daily limit", async () => {
    const { solver, owed, run, data } = await networkHelpers.loadFixture(deploy);
    const asBidder = await viem.getContractAt("SchedulingSolver", solver.address, {
      client: { wallet: solver.bidder },
    });

    await assertRevertedWith(asBidder.write.setDailyLimit([owed.address, STOCK]), asBidder, "OnlyOwner");
    assertWonBy(await run(data), solver);
    assertWonBy(await run(data), solver);
    assertSolverOutcome(await run(data), solver, "SolverOpReverted");
    assert.equal(await owed.read.balanceOf([solver.address]), STOCK - 2n * WANTED);
  });

  it("makes other calls only once the owner allows them", async () => {
    const { solver, held, limit, act, planned, run, shop } = await networkHelpers.loadFixture(deploy);
    const { data: mint } = populateCall(held, "mint", [shop.account.address, 1n]);
    const data = await planned([limit, populateCall(solver.contract, "act", [held.address, 0n, mint]), act, 0]);
    const selector = slice(mint, 0, 4);
    const asBidder = await viem.getContractAt("SchedulingSolver", solver.address, {
      client: { wallet: solver.bidder },
    });

    await assertRevertedWith(asBidder.write.setCallAllowed([held.address, selector, true]), asBidder, "OnlyOwner");
    assertSolverOutcome(await run(data), solver, "PreSolverFailed");
    await solver.contract.write.setCallAllowed([held.address, selector, true]);
    assertWonBy(await run(data), solver);
  });

  it("keeps to the gas cap and the minimum profit that were signed", async () => {
    const { solver, planned, run } = await networkHelpers.loadFixture(deploy);

    assertSolverOutcome(await run(await planned(undefined, 1n)), solver, "SolverOpReverted");
    assertSolverOutcome(await run(await planned(undefined, MAX_GAS_COST, 1n)), solver, "SolverOpReverted");
  });

  it("takes steps only from the board, for a key that may bid", async () => {
    const { solver, limit, gain, act, run, data, user } = await networkHelpers.loadFixture(deploy);
    const { contract } = solver;

    for (const step of [limit, gain, act]) {
      await assertRevertedWith(user.sendTransaction(step), contract, "OnlySelf");
    }
    const posing = contract.write.objectiveStep([solver.bidder.account.address, limit.data], { account: user.account });
    await assertRevertedWith(posing, contract, "NotTheBoard");
    await contract.write.setBidder([solver.bidder.account.address, false]);
    assertSolverOutcome(await run(data), solver, "PreSolverFailed");
  });

  // #include solver-guards
});
