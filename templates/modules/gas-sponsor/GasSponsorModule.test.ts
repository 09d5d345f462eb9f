import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { GasSponsorModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const BUDGET = ethers.parseEther("1");
const GAS_PER_CALL = 250_000n;
const MAX_GAS_PRICE = ethers.parseUnits("200", "gwei");
const PAYMENT = GAS_PER_CALL * MAX_GAS_PRICE;

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule(new GasSponsorModule__factory());
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];
  const { governance, user, bundler } = atlas.accounts;

  await governance.sendTransaction({ to: module, value: BUDGET });
  await module.setRate(GAS_PER_CALL, MAX_GAS_PRICE);
  await module.setBundler(bundler, true);
  await module.setAllowance(user, PAYMENT + PAYMENT / 2n);

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const noBids = { module, call: await app.mint.populateTransaction(user, 1n), gasPrice: MAX_GAS_PRICE };
  const request = { ...noBids, solvers: [solver.bid(BID)] };
  const [stranger, budget] = [(await ethers.getSigners())[3], await atlas.balanceOf(module)];
  return { atlas, module, request, solver, greedy, app, noBids, user, bundler, stranger, budget };
}

describe("GasSponsorModule", () => {
  it("pays the bundler when nobody bids", async () => {
    const { atlas, module, app, noBids, user, bundler, budget } = await loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall(noBids);

    expect(result).to.be.unsolved;
    expect(await app.balanceOf(user)).to.equal(1n);
    expect(await atlas.balanceOf(bundler)).to.equal(before - result.receipt.fee + PAYMENT);
    expect(await atlas.balanceOf(module)).to.equal(budget - PAYMENT);
  });

  it("leaves the gas to a winning solver, and pays its bid to the user", async () => {
    const { atlas, module, solver, noBids, user, bundler, budget } = await loadFixture(deploy);
    const [userBefore, bundlerBefore] = [await atlas.balanceOf(user, BID_TOKEN), await atlas.balanceOf(bundler)];

    const result = await atlas.metacall({ ...noBids, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(userBefore + BID);
    expect(await atlas.balanceOf(bundler)).to.equal(bundlerBefore - result.receipt.fee + result.refund);
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, noBids, budget } = await loadFixture(deploy);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];

    expect(await atlas.metacall({ ...noBids, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("pays no more at a higher gas price", async () => {
    const { atlas, noBids, bundler } = await loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall({ ...noBids, gasPrice: 10n * MAX_GAS_PRICE });

    expect(await atlas.balanceOf(bundler)).to.equal(before - result.receipt.fee + PAYMENT);
  });

  it("stops when the user's allowance does not cover a whole payment", async () => {
    const { atlas, module, noBids, budget } = await loadFixture(deploy);

    await atlas.metacall(noBids);

    expect(await atlas.metacall(noBids)).to.failIn("PreOps");
    expect(await atlas.balanceOf(module)).to.equal(budget - PAYMENT);
  });

  it("pays nothing for a stranger as user, or as bundler", async () => {
    const { atlas, module, noBids, stranger, budget } = await loadFixture(deploy);

    expect(await atlas.metacall({ ...noBids, user: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...noBids, bundler: stranger })).to.failIn("PreOps");
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("lets no stranger withdraw the budget or change a setting", async () => {
    const { module, stranger } = await loadFixture(deploy);
    const asStranger = module.connect(stranger);

    await expect(asStranger.withdraw(stranger, 1n)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asStranger.setAllowance(stranger, 1n)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asStranger.setBundler(stranger, true)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asStranger.setRate(1n, 1n)).to.be.revertedWithCustomError(module, "NotGovernance");
  });

  it("does not let the user's call draw on the budget", async () => {
    const { atlas, module, noBids, budget } = await loadFixture(deploy);

    const call = await module.drawGas.populateTransaction();

    expect(await atlas.metacall({ ...noBids, call })).to.failIn("UserOperation");
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("lets governance withdraw the budget, and no more", async () => {
    const { atlas, module, budget } = await loadFixture(deploy);
    const treasury = ethers.Wallet.createRandom().address;

    await expect(module.withdraw(treasury, budget + 1n)).to.be.revertedWithCustomError(module, "AboveSurplus");
    await expect(module.withdraw(ethers.ZeroAddress, 1n)).to.be.revertedWithCustomError(module, "InvalidRecipient");
    await module.withdraw(treasury, budget);

    expect(await atlas.balanceOf(treasury)).to.equal(budget);
  });

  // #include module-payouts

  // #include module-guards
});
