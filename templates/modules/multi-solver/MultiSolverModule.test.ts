import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRejectedAs,
  assertRevertedWith,
  assertSolverOutcome,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { parseEther, zeroAddress } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule("MultiSolverModule");
  const [first, second] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const call = populateCall(app, "mint", [atlas.accounts.user.account.address, 1n]);

  await module.write.setTarget([app.address, true]);
  await module.write.setReservePrice([BID]);
  const request = { module, call, solvers: [first.bid(2n * BID), second.bid(BID)] };
  return { atlas, module, request, first, second, call, app, user: atlas.accounts.user };
}

describe("MultiSolverModule", () => {
  it("lets several solvers win, and governance collect their bids", async () => {
    const { atlas, module, first, second, call, app, user } = await networkHelpers.loadFixture(deploy);
    const treasury = privateKeyToAddress(generatePrivateKey());

    const result = await atlas.metacall({ module, call, solvers: [first.bid(2n * BID), second.bid(BID)] });
    await module.write.collect([treasury]);

    assertWonBy(result, first, second);
    assert.equal(await app.read.balanceOf([user.account.address]), 1n);
    assert.equal(await module.read.totalRevenue(), 3n * BID);
    assert.equal(await atlas.balanceOf(treasury, BID_TOKEN), 3n * BID);
  });

  it("counts no bid that is not paid", async () => {
    const { atlas, module, first, second, call } = await networkHelpers.loadFixture(deploy);

    const solvers = [first.bid(2n * BID, { fault: "underpay" }), second.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    assertSolverOutcome(result, first, "BidNotPaid");
    assertWonBy(result, second);
    assert.equal(await module.read.totalRevenue(), BID);
  });

  it("does nothing when nobody bids", async () => {
    const { atlas, module, call, app, user } = await networkHelpers.loadFixture(deploy);

    assertRejectedAs(await atlas.metacall({ module, call, solvers: [] }), "NoSolverOp");
    assert.equal(await app.read.balanceOf([user.account.address]), 0n);
  });

  it("refuses a call to an unlisted target", async () => {
    const { atlas, module, first, call, app, user } = await networkHelpers.loadFixture(deploy);
    await module.write.setTarget([app.address, false]);

    assertFailedIn(await atlas.metacall({ module, call, solvers: [first.bid(BID)] }), "PreOps");
    assert.equal(await app.read.balanceOf([user.account.address]), 0n);
  });

  it("turns away a bid below the reserve price", async () => {
    const { atlas, module, first, second, call } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [first.bid(BID), second.bid(BID - 1n)] });

    assertSolverOutcome(result, second, "PreSolverFailed");
    assert.equal(await module.read.totalRevenue(), BID);
  });

  it("undoes the user's call if nobody pays the reserve price", async () => {
    const { atlas, module, first, call, app, user } = await networkHelpers.loadFixture(deploy);

    assertFailedIn(await atlas.metacall({ module, call, solvers: [first.bid(BID - 1n)] }), "AllocateValue");
    assert.equal(await app.read.balanceOf([user.account.address]), 0n);
  });

  it("lets no stranger change a setting, or collect or record revenue", async () => {
    const { module, user } = await networkHelpers.loadFixture(deploy);
    const asUser = await viem.getContractAt("MultiSolverModule", module.address, { client: { wallet: user } });

    await assertRevertedWith(asUser.write.setTarget([user.account.address, true]), module, "NotGovernance");
    await assertRevertedWith(asUser.write.setReservePrice([0n]), module, "NotGovernance");
    await assertRevertedWith(asUser.write.collect([user.account.address]), module, "NotGovernance");
    await assertRevertedWith(asUser.write.recordRevenue([BID]), module, "NotOwnMetacall");
  });

  // #include module-payouts

  // #include module-guards
});
