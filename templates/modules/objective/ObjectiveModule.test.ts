import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { buildObjective, buildPlan } from "hardhat-atlas/viem";
import {
  assertFailedIn,
  assertRevertedWith,
  assertSolverOutcome,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { concat, maxUint256, parseEther, slice, zeroAddress, zeroHash } from "viem";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const FUNDS = parseEther("10");
const SOLD = parseEther("1");
const TIP = parseEther("0.02");
const DEPTH = parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const { user } = atlas.accounts;
  // #if bidToken
  const bidToken = await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule("ObjectiveModule");
  const [solver, rival] = [await atlas.mockObjectiveSolver(module), await atlas.mockObjectiveSolver(module)];
  // #if bidToken
  for (const each of [solver, rival]) await bidToken.write.mint([each.address, FUNDS]);
  // #endif
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [bought, DEPTH]));
  const path = [sold.address, bought.address];
  const [, quote] = await router.read.getAmountsOut([SOLD, path]);

  // The user approves Atlas, not the module. The calls leave from the environment, and bring their proceeds to it.
  await sold.write.mint([user.account.address, FUNDS]);
  await sold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });
  const environment = await atlas.client.getEnvironment(user, module);
  const swap = populateCall(router, "swapExactTokensForTokens", [SOLD, 0n, path, environment, maxUint256]);
  const objective = await buildObjective({
    calls: [
      { ...populateCall(sold, "approve", [router.address, SOLD]), gas: 100_000 },
      { ...swap, gas: 250_000, dependsOn: [0] },
    ],
    spend: [{ token: sold, amount: SOLD }],
    minimums: [{ token: bought, amount: quote }],
    tip: { token: sold, amount: TIP },
  });
  const call = populateCall(module, "pursue", [objective]);

  // A plan is the first argument of the call in solverOp.data.
  const plan = buildPlan(objective, { steps: [0, 1] });
  const { data } = populateCall(solver.contract, "solve", [plan]);
  const request = { module, call, solvers: [solver.bid(BID, { data })] };
  return { atlas, module, request, solver, rival, sold, bought, quote, objective, call, plan, data, user };
}

describe("ObjectiveModule", () => {
  it("runs the calls, tips the solver, and gives the user the proceeds and the bid", async () => {
    const { atlas, module, solver, sold, bought, quote, call, data, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([user.account.address]), quote);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS - SOLD - TIP);
    assert.equal(await sold.read.balanceOf([solver.address]), TIP);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before + BID);
  });

  it("passes over a plan that drops a call", async () => {
    const { atlas, module, solver, rival, sold, call, plan, data } = await networkHelpers.loadFixture(deploy);
    const short = populateCall(rival.contract, "solve", [{ ...plan, steps: plan.steps.slice(0, 1) }]);

    const solvers = [rival.bid(2n * BID, { data: short }), solver.bid(BID, { data })];
    const result = await atlas.metacall({ module, call, solvers });

    // #if !exPostBids
    assertSolverOutcome(result, rival, "PreSolverFailed");
    // #endif
    assertWonBy(result, solver);
    assert.equal(await sold.read.balanceOf([rival.address]), 0n);
  });

  it("takes nothing when a minimum is not met, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, quote, objective, data, user } =
      await networkHelpers.loadFixture(deploy);
    const minimums = [{ token: bought.address, amount: quote + 1n }];
    const call = populateCall(module, "pursue", [{ ...objective, minimums }]);
    await bought.write.mint([await atlas.client.getEnvironment(user, module), quote]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertUnsolved(result);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS);
  });

  it("refuses a call that is aimed at Atlas", async () => {
    const { atlas, module, solver, data } = await networkHelpers.loadFixture(deploy);
    const objective = await buildObjective({ calls: [{ to: atlas.addresses.atlas }] });
    const call = populateCall(module, "pursue", [objective]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertFailedIn(result, "PreOps");
  });

  it("refuses a user's call that is not to its own pursue", async () => {
    const { atlas, request, call, sold } = await networkHelpers.loadFixture(deploy);

    for (const change of [{ to: sold }, { data: concat(["0x12345678", slice(call.data, 4)]) }]) {
      assertFailedIn(await atlas.metacall({ ...request, call: { ...call, ...change } }), "PreOps");
    }
  });

  it("lets only governance set a policy", async () => {
    const { module, user } = await networkHelpers.loadFixture(deploy);
    const policy = {
      approverBefore: user.account.address,
      approverAfter: user.account.address,
      validator: user.account.address,
    };

    const attempt = module.write.setPolicy([zeroHash, policy], { account: user.account });

    await assertRevertedWith(attempt, module, "NotGovernance");
  });

  // #include module-payouts

  // #include module-guards
});
