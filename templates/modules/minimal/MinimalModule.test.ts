import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRejectedAs,
  assertSolverOutcome,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { parseEther, zeroAddress } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const PRICE = parseEther("0.5");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule("MinimalModule");
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const call = populateCall(app, "mint", [atlas.accounts.user.account.address, 1n]);
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, solver, greedy, call, app, user: atlas.accounts.user };
}

describe("MinimalModule", () => {
  it("runs the user's call and pays the winning bid to the user", async () => {
    const { atlas, module, solver, call, app, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    assertWonBy(result, solver);
    assert.equal(await app.read.balanceOf([user.account.address]), 1n);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before + BID);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, call, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    // #if !exPostBids
    assertSolverOutcome(result, greedy, "BidNotPaid");
    // #endif
    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before + BID);
  });

  // #if zeroSolvers && !requireFulfillment
  it("runs the user's call when nobody bids", async () => {
    const { atlas, module, call, app, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [] });

    assertUnsolved(result);
    assert.equal(await app.read.balanceOf([user.account.address]), 1n);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before);
  });
  // #else
  it("does nothing when nobody bids", async () => {
    const { atlas, module, call, app, user } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    assertRejectedAs(result, "NoSolverOp");
    assert.equal(await app.read.balanceOf([user.account.address]), 0n);
  });
  // #endif

  it("lets a user who bundles send a value", async () => {
    const { atlas, request, user } = await networkHelpers.loadFixture(deploy);
    const shop = privateKeyToAddress(generatePrivateKey());

    await atlas.metacall({ ...request, call: { to: shop, value: PRICE }, bundler: user });

    assert.equal(await atlas.balanceOf(shop), PRICE);
  });

  it("does not let the user's call book a claim", async () => {
    const { atlas, module, request, user } = await networkHelpers.loadFixture(deploy);

    const call = populateCall(module, "holdFor", [user.account.address, BID_TOKEN, BID]);

    assertFailedIn(await atlas.metacall({ ...request, call }), "UserOperation");
  });

  // #include module-payouts

  // #include module-guards
});
