import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Sponsor__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const BUDGET = ethers.parseEther("1");
const GAS_PER_CALL = 250_000n;
const MAX_GAS_PRICE = ethers.parseUnits("200", "gwei");
const PAYMENT = GAS_PER_CALL * MAX_GAS_PRICE;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new Sponsor__factory());
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];
  const { governance, user, bundler } = atlas.accounts;

  await governance.sendTransaction({ to: module, value: BUDGET });
  await module.setRate(GAS_PER_CALL, MAX_GAS_PRICE);
  await module.setBundler(bundler, true);
  await module.setAllowance(user, PAYMENT + PAYMENT / 2n);

  // Put your app's call here. This one mints a token for the user.
  const app = await atlas.deployToken();
  const request = { module, call: await app.mint.populateTransaction(user, 1n), gasPrice: MAX_GAS_PRICE };
  const [stranger, budget] = [(await ethers.getSigners())[3], await atlas.balanceOf(module)];
  return { atlas, module, solver, greedy, app, request, user, bundler, stranger, budget };
}

describe("Sponsor", () => {
  it("pays the bundler when nobody bids", async () => {
    const { atlas, module, app, request, user, bundler, budget } = await loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall(request);

    expect(result).to.be.unsolved;
    expect(await app.balanceOf(user)).to.equal(1n);
    expect(await atlas.balanceOf(bundler)).to.equal(before - result.receipt.fee + PAYMENT);
    expect(await atlas.balanceOf(module)).to.equal(budget - PAYMENT);
  });

  it("leaves the gas to a winning solver, and pays its bid to the user", async () => {
    const { atlas, module, solver, request, user, bundler, budget } = await loadFixture(deploy);
    const [userBefore, bundlerBefore] = [await atlas.balanceOf(user, BID_TOKEN), await atlas.balanceOf(bundler)];

    const result = await atlas.metacall({ ...request, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(userBefore + BID);
    expect(await atlas.balanceOf(bundler)).to.equal(bundlerBefore - result.receipt.fee + result.refund);
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, request, budget } = await loadFixture(deploy);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];

    expect(await atlas.metacall({ ...request, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("pays no more at a higher gas price", async () => {
    const { atlas, request, bundler } = await loadFixture(deploy);
    const before = await atlas.balanceOf(bundler);

    const result = await atlas.metacall({ ...request, gasPrice: 10n * MAX_GAS_PRICE });

    expect(await atlas.balanceOf(bundler)).to.equal(before - result.receipt.fee + PAYMENT);
  });

  it("stops when the user's allowance does not cover a whole payment", async () => {
    const { atlas, module, request, budget } = await loadFixture(deploy);

    await atlas.metacall(request);

    expect(await atlas.metacall(request)).to.failIn("PreOps");
    expect(await atlas.balanceOf(module)).to.equal(budget - PAYMENT);
  });

  it("pays nothing for a stranger as user, or as bundler and auctioneer", async () => {
    const { atlas, module, request, stranger, budget } = await loadFixture(deploy);

    expect(await atlas.metacall({ ...request, user: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall({ ...request, bundler: stranger, auctioneer: stranger })).to.failIn("PreOps");
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("lets no stranger withdraw the budget or grant an allowance", async () => {
    const { module, stranger } = await loadFixture(deploy);
    const asStranger = module.connect(stranger);

    await expect(asStranger.withdraw(stranger, 1n)).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(asStranger.setAllowance(stranger, 1n)).to.be.revertedWithCustomError(module, "NotGovernance");
  });

  it("does not let the user's call draw on the budget", async () => {
    const { atlas, module, request, budget } = await loadFixture(deploy);

    const call = await module.drawGas.populateTransaction();

    expect(await atlas.metacall({ ...request, call })).to.failIn("UserOperation");
    expect(await atlas.balanceOf(module)).to.equal(budget);
  });

  it("passes the drill", async () => {
    const { atlas, solver, request } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ ...request, solvers: [solver.bid(BID)] });

    expect(report.findings).to.deep.equal([]);
  });
});
