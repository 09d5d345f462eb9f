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
const MAX = parseEther("1");
const ASK = parseEther("0.9");
const BOUGHT = parseEther("2");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const module = await atlas.deployModule("InvertBidModule");
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.write.mint([user.account.address, FUNDS]);
  await sold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });
  const intent = { tokenSold: sold.address, maxSold: MAX, tokenBought: bought.address, amountBought: BOUGHT };
  const call = populateCall(module, "swap", [intent]);
  const deliver = { token: bought, amount: BOUGHT };
  const request = { module, call, solvers: [solver.bid(ASK, { deliver })] };
  return { atlas, module, request, solver, rival, sold, bought, intent, call, deliver, user };
}

describe("InvertBidModule", () => {
  it("buys from the solver that asks least, and refunds the rest", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } =
      await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({
      module,
      call,
      solvers: [rival.bid(MAX, { deliver }), solver.bid(ASK, { deliver })],
    });

    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([user.account.address]), BOUGHT);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS - ASK);
    assert.equal(await sold.read.balanceOf([solver.address]), ASK);
  });

  it("passes over a solver that delivers too little", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } =
      await networkHelpers.loadFixture(deploy);

    const cheat = rival.bid(ASK / 2n, { deliver: { token: bought, amount: BOUGHT - 1n } });
    const result = await atlas.metacall({ module, call, solvers: [cheat, solver.bid(ASK, { deliver })] });

    assertSolverOutcome(result, rival, "PostSolverFailed");
    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([user.account.address]), BOUGHT);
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

    await atlas.metacall({ module, call, solvers: [solver.bid(ASK, { deliver: { amount: BOUGHT } })] });

    assert.equal(await atlas.balanceOf(user), before + BOUGHT);
  });

  it("refuses a short delivery, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, call, user } = await networkHelpers.loadFixture(deploy);
    await bought.write.mint([await atlas.client.getEnvironment(user, module), BOUGHT]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(ASK)] });

    assertUnsolved(result);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("refuses a bid above the maximum, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await networkHelpers.loadFixture(deploy);
    await sold.write.mint([await atlas.client.getEnvironment(user, module), MAX]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(MAX + 1n, { deliver })] });

    assertUnsolved(result);
    assert.equal(await sold.read.balanceOf([solver.address]), 0n);
  });

  it("refuses to run another contract's code as the user", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await networkHelpers.loadFixture(deploy);
    const to = await atlas.deployModule("InvertBidModule");

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(ASK, { deliver })] });

    assertFailedIn(result, "PreOps");
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("passes over a solver whose delivery would shrink below the amount on its way to the user", async () => {
    const { atlas, module, solver, rival, intent, user } = await networkHelpers.loadFixture(deploy);
    // It loses one unit in each transfer, and there are two.
    const token = await atlas.deployToken({ kind: "rounding" });
    const call = populateCall(module, "swap", [{ ...intent, tokenBought: token.address }]);

    const solvers = [
      rival.bid(ASK, { deliver: { token, amount: BOUGHT + 1n } }),
      solver.bid(MAX, { deliver: { token, amount: BOUGHT + 2n } }),
    ];

    assertWonBy(await atlas.metacall({ module, call, solvers }), solver);
    assert.equal(await token.read.balanceOf([user.account.address]), BOUGHT);
  });

  it("refuses to sell a token that takes a fee", async () => {
    const { atlas, module, request, intent, user } = await networkHelpers.loadFixture(deploy);
    const tokenSold = await atlas.deployToken({ kind: "fee" });
    await tokenSold.write.mint([user.account.address, FUNDS]);
    await tokenSold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });

    const call = populateCall(module, "swap", [{ ...intent, tokenSold: tokenSold.address }]);

    assertFailedIn(await atlas.metacall({ ...request, call }), "UserOperation");
  });

  it("refuses an intent that is empty, circular or sells the native token", async () => {
    const { atlas, module, request, intent, sold } = await networkHelpers.loadFixture(deploy);

    for (const change of [
      { maxSold: 0n },
      { amountBought: 0n },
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
    await assertRevertedWith(module.write.swap([intent]), module, "MustBeDelegatecalled");
  });

  // #include module-payouts

  // #include module-guards
});
