import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRejectedAs,
  assertRevertedWith,
  assertSolverOutcome,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { concat, parseEther, slice, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const FUNDS = parseEther("10");
const SOLD = parseEther("1");
const MIN = parseEther("2");
const OFFER = parseEther("2.1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const module = await atlas.deployModule("SwapIntentModule");
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.write.mint([user.account.address, FUNDS]);
  await sold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });
  const intent = { tokenSold: sold.address, amountSold: SOLD, tokenBought: bought.address, minBought: MIN };
  const call = populateCall(module, "swap", [intent]);
  const request = { module, call, solvers: [solver.bid(OFFER)] };
  return { atlas, module, request, solver, rival, sold, bought, intent, call, user };
}

describe("SwapIntentModule", () => {
  it("sells to the best offer, and gives the user the surplus", async () => {
    const { atlas, module, solver, rival, sold, bought, call, user } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [rival.bid(MIN), solver.bid(OFFER)] });

    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([user.account.address]), OFFER);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS - SOLD);
    assert.equal(await sold.read.balanceOf([solver.address]), SOLD);
  });

  it("passes over a solver that does not pay its bid", async () => {
    const { atlas, module, solver, rival, sold, bought, call, user } = await networkHelpers.loadFixture(deploy);

    const cheat = rival.bid(2n * OFFER, { fault: "underpay" });
    const result = await atlas.metacall({ module, call, solvers: [cheat, solver.bid(OFFER)] });

    // #if !exPostBids
    assertSolverOutcome(result, rival, "BidNotPaid");
    // #endif
    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([user.account.address]), OFFER);
    assert.equal(await sold.read.balanceOf([rival.address]), 0n);
  });

  it("takes nothing when nobody bids", async () => {
    const { atlas, module, sold, call, user } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    // #if zeroSolvers && !requireFulfillment
    assertUnsolved(result);
    // #else
    assertRejectedAs(result, "NoSolverOp");
    // #endif
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("buys the native token", async () => {
    const { atlas, module, solver, intent, user } = await networkHelpers.loadFixture(deploy);
    const call = populateCall(module, "swap", [{ ...intent, tokenBought: zeroAddress }]);
    const before = await atlas.balanceOf(user);

    await atlas.metacall({ module, call, solvers: [solver.bid(OFFER)] });

    assert.equal(await atlas.balanceOf(user), before + OFFER);
  });

  it("refuses an unmet minimum, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, call, user } = await networkHelpers.loadFixture(deploy);
    await bought.write.mint([await atlas.client.getEnvironment(user, module), MIN]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(MIN - 1n)] });

    assertUnsolved(result);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("refuses to run another contract's code as the user", async () => {
    const { atlas, module, solver, sold, call, user } = await networkHelpers.loadFixture(deploy);
    const to = await atlas.deployModule("SwapIntentModule");

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(OFFER)] });

    assertFailedIn(result, "PreOps");
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("passes over a solver whose delivery would shrink below the minimum on its way to the user", async () => {
    const { atlas, module, solver, rival, intent, user } = await networkHelpers.loadFixture(deploy);
    // It loses one unit in each transfer, and there are two.
    const tokenBought = await atlas.deployToken({ kind: "rounding" });
    const call = populateCall(module, "swap", [{ ...intent, tokenBought: tokenBought.address }]);

    const solvers = [rival.bid(MIN, { pay: MIN + 1n }), solver.bid(MIN, { pay: MIN + 2n })];

    assertWonBy(await atlas.metacall({ module, call, solvers, keepOrder: true }), solver);
    assert.equal(await tokenBought.read.balanceOf([user.account.address]), MIN);
  });

  it("refuses an intent that the user has not funded, before a solver can be charged", async () => {
    const { atlas, request, sold, user } = await networkHelpers.loadFixture(deploy);
    await sold.write.approve([atlas.addresses.atlas, SOLD - 1n], { account: user.account });

    assertFailedIn(await atlas.metacall(request), "UserOperation");
  });

  it("refuses an intent that is empty, circular or sells the native token", async () => {
    const { atlas, module, request, intent, sold } = await networkHelpers.loadFixture(deploy);

    for (const change of [
      { amountSold: 0n },
      { minBought: 0n },
      { tokenBought: sold.address },
      { tokenSold: zeroAddress },
    ]) {
      const call = populateCall(module, "swap", [{ ...intent, ...change }]);
      assertFailedIn(await atlas.metacall({ ...request, call }), "PreOps");
    }
  });

  it("runs nothing but a whole call of swap, and that only in a metacall", async () => {
    const { atlas, module, request, intent, call } = await networkHelpers.loadFixture(deploy);

    for (const data of [concat(["0x12345678", slice(call.data, 4)]), concat([call.data, "0x00"])]) {
      assertFailedIn(await atlas.metacall({ ...request, call: { ...call, data } }), "PreOps");
    }
    await assertRevertedWith(module.read.swap([intent]), module, "MustBeDelegatecalled");
  });

  // #include module-payouts

  // #include module-guards
});
