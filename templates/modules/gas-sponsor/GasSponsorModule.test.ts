import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRevertedWith,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { parseEther, parseGwei, zeroAddress } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const BUDGET = parseEther("1");
const GAS_PER_CALL = 250_000;
const MAX_GAS_PRICE = parseGwei("200");
const PAYMENT = BigInt(GAS_PER_CALL) * MAX_GAS_PRICE;

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule("GasSponsorModule");
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];
  const { governance, user, bundler } = atlas.accounts;

  await governance.sendTransaction({ to: module.address, value: BUDGET });
  await module.write.setRate([GAS_PER_CALL, MAX_GAS_PRICE]);
  await module.write.setBundler([bundler.account.address, true]);
  await module.write.setAllowance([user.account.address, PAYMENT + PAYMENT / 2n]);

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const noBids = { module, call: populateCall(app, "mint", [user.account.address, 1n]), gasPrice: MAX_GAS_PRICE };
  const request = { ...noBids, solvers: [solver.bid(BID)] };
  const [stranger, budget] = [(await viem.getWalletClients())[3], await atlas.balanceOf(module)];
  return { atlas, module, request, solver, greedy, app, noBids, user, bundler, stranger, budget };
}

describe("GasSponsorModule", () => {
  it("pays the bundler when nobody bids", async () => {
    const { atlas, module, app, noBids, user, bundler, budget } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall(noBids);

    assertUnsolved(result);
    assert.equal(await app.read.balanceOf([user.account.address]), 1n);
    assert.equal(
      await atlas.balanceOf(bundler),
      before - result.receipt.gasUsed * result.receipt.effectiveGasPrice + PAYMENT,
    );
    assert.equal(await atlas.balanceOf(module), budget - PAYMENT);
  });

  it("leaves the gas to a winning solver, and pays its bid to the user", async () => {
    const { atlas, module, solver, noBids, user, bundler, budget } = await networkHelpers.loadFixture(deploy);
    const [userBefore, bundlerBefore] = [await atlas.balanceOf(user, BID_TOKEN), await atlas.balanceOf(bundler)];

    const result = await atlas.metacall({ ...noBids, solvers: [solver.bid(BID)] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), userBefore + BID);
    assert.equal(
      await atlas.balanceOf(bundler),
      bundlerBefore - result.receipt.gasUsed * result.receipt.effectiveGasPrice + result.refund,
    );
    assert.equal(await atlas.balanceOf(module), budget);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, noBids, budget } = await networkHelpers.loadFixture(deploy);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];

    assertWonBy(await atlas.metacall({ ...noBids, solvers }), solver);
    assert.equal(await atlas.balanceOf(module), budget);
  });

  it("pays no more at a higher gas price", async () => {
    const { atlas, noBids, bundler } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall({ ...noBids, gasPrice: 10n * MAX_GAS_PRICE });

    assert.equal(
      await atlas.balanceOf(bundler),
      before - result.receipt.gasUsed * result.receipt.effectiveGasPrice + PAYMENT,
    );
  });

  it("stops when the user's allowance does not cover a whole payment", async () => {
    const { atlas, module, noBids, budget } = await networkHelpers.loadFixture(deploy);

    await atlas.metacall(noBids);

    assertFailedIn(await atlas.metacall(noBids), "PreOps");
    assert.equal(await atlas.balanceOf(module), budget - PAYMENT);
  });

  it("pays nothing for a stranger as user, or as bundler", async () => {
    const { atlas, module, noBids, stranger, budget } = await networkHelpers.loadFixture(deploy);

    assertFailedIn(await atlas.metacall({ ...noBids, user: stranger }), "PreOps");
    assertFailedIn(await atlas.metacall({ ...noBids, bundler: stranger }), "PreOps");
    assert.equal(await atlas.balanceOf(module), budget);
  });

  it("lets no stranger withdraw the budget or change a setting", async () => {
    const { module, stranger } = await networkHelpers.loadFixture(deploy);
    const asStranger = await viem.getContractAt("GasSponsorModule", module.address, { client: { wallet: stranger } });

    await assertRevertedWith(asStranger.write.withdraw([stranger.account.address, 1n]), module, "NotGovernance");
    await assertRevertedWith(asStranger.write.setAllowance([stranger.account.address, 1n]), module, "NotGovernance");
    await assertRevertedWith(asStranger.write.setBundler([stranger.account.address, true]), module, "NotGovernance");
    await assertRevertedWith(asStranger.write.setRate([1, 1n]), module, "NotGovernance");
  });

  it("does not let the user's call draw on the budget", async () => {
    const { atlas, module, noBids, budget } = await networkHelpers.loadFixture(deploy);

    const call = populateCall(module, "drawGas");

    assertFailedIn(await atlas.metacall({ ...noBids, call }), "UserOperation");
    assert.equal(await atlas.balanceOf(module), budget);
  });

  it("lets governance withdraw the budget, and no more", async () => {
    const { atlas, module, budget } = await networkHelpers.loadFixture(deploy);
    const treasury = privateKeyToAddress(generatePrivateKey());

    await assertRevertedWith(module.write.withdraw([treasury, budget + 1n]), module, "AboveSurplus");
    await assertRevertedWith(module.write.withdraw([zeroAddress, 1n]), module, "InvalidRecipient");
    await module.write.withdraw([treasury, budget]);

    assert.equal(await atlas.balanceOf(treasury), budget);
  });

  // #include module-payouts

  // #include module-guards
});
