import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Backrun__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const APP_CUT = BID / 10n;
const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const NO_DEADLINE = ethers.MaxUint256;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { user } = atlas.accounts;
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const pool = await atlas.deployPool([sold, 100n * FUNDS], [bought, 200n * FUNDS]);
  const router = await atlas.deployRouter(pool);
  const module = await atlas.deployModule(new Backrun__factory(), router);
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the router.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const path = [sold, bought];
  const [, quote] = await router.getAmountsOut(SOLD, path);
  const call = await router.swapExactTokensForTokens.populateTransaction(SOLD, quote, path, user, NO_DEADLINE);
  return { atlas, module, router, solver, rival, sold, bought, path, quote, call, user };
}

describe("Backrun", () => {
  it("swaps, and splits the winning bid between the user and the app", async () => {
    const { atlas, module, solver, sold, bought, quote, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);
    const revenue = await atlas.balanceOf(module, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD);
    expect(await bought.balanceOf(user)).to.equal(quote);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID - APP_CUT);
    expect(await atlas.balanceOf(module, BID_TOKEN)).to.equal(revenue + APP_CUT);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, rival, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);

    const solvers = [rival.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.haveSolverOutcome(rival, "BidNotPaid");
    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID - APP_CUT);
  });

  it("swaps when nobody bids", async () => {
    const { atlas, module, bought, quote, call, user } = await loadFixture(deploy);

    expect(await atlas.metacall({ module, call, solvers: [] })).to.be.unsolved;
    expect(await bought.balanceOf(user)).to.equal(quote);
  });

  it("refunds what an exact-output swap does not spend", async () => {
    const { atlas, module, router, solver, sold, bought, path, quote, user } = await loadFixture(deploy);
    const [cost] = await router.getAmountsIn(quote, path);
    const call = await router.swapTokensForExactTokens.populateTransaction(quote, FUNDS, path, user, NO_DEADLINE);

    await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(await bought.balanceOf(user)).to.equal(quote);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - cost);
    expect(await sold.allowance(await atlas.client.getEnvironment(user, module), router)).to.equal(0n);
  });

  it("refuses a foreign router", async () => {
    const { atlas, module, solver, sold, call, user } = await loadFixture(deploy);
    const to = await atlas.deployRouter();

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(BID)] });

    expect(result).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses a swap that pays someone else", async () => {
    const { atlas, module, router, solver, sold, path, user } = await loadFixture(deploy);
    const call = await router.swapExactTokensForTokens.populateTransaction(SOLD, 0n, path, router, NO_DEADLINE);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] })).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("lets only governance collect the app's share", async () => {
    const { atlas, module, solver, call, user } = await loadFixture(deploy);
    const treasury = ethers.Wallet.createRandom().address;
    const revenue = await atlas.balanceOf(module, BID_TOKEN);
    await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    const theft = module.connect(user).collectRevenue(BID_TOKEN, user);
    await expect(theft).to.be.revertedWithCustomError(module, "CallerIsNotGovernance");
    await module.collectRevenue(BID_TOKEN, treasury);

    expect(await atlas.balanceOf(treasury, BID_TOKEN)).to.equal(revenue + APP_CUT);
  });

  it("passes the drill", async () => {
    const { atlas, module, solver, call } = await loadFixture(deploy);

    // Replays it with faulty solvers, with none, twice, and from a stranger. Log the report to see each outcome.
    const report = await atlas.drill({ module, call, solvers: [solver.bid(BID)] });

    expect(report.findings).to.deep.equal([]);
  });
});
