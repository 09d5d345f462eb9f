import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { InvertBidSolver__factory } from "../typechain-types";

const WANTED = ethers.parseEther("1");
const MAX_SOLD = ethers.parseEther("10");
const BID = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const module = await atlas.mockModule({ flags: ["invertBidValue"], bidToken: sold });
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new InvertBidSolver__factory());
  const solver = await deployed.addBidder();
  await solver.contract.setTrustedModule(module, true);
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [bought, DEPTH]));
  const [cost] = await router.getAmountsIn(WANTED, [sold, bought]);

  // The user's call puts the most that they would pay into their environment. The module sends the bid from there.
  const { user } = atlas.accounts;
  const environment = await atlas.client.getEnvironment(user, module);
  const call = await sold.mint.populateTransaction(environment, MAX_SOLD);

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = await solver.contract.fill.populateTransaction(router, [sold, bought], WANTED);
  const data = await solver.contract.withLimits(strategy, MAX_GAS_COST, 0n);
  const bidWith = (data = "") => solver.bid(BID, { data });
  const kept = BID - cost;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, cost, router, sold, bought, environment, user };
}

describe("InvertBidSolver", () => {
  it("takes the bid, delivers the bought token, keeps the difference and leaves no approval", async () => {
    const { atlas, module, solver, call, data, cost, router, sold, bought, environment } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(environment)).to.equal(WANTED);
    expect(await sold.balanceOf(atlas.accounts.user)).to.equal(MAX_SOLD - BID);
    expect(await sold.balanceOf(solver)).to.equal(BID - cost);
    expect(await sold.allowance(solver, router)).to.equal(0n);
  });

  it("wins after a cheaper bidder fails", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(BID / 2n, { fault: "revert" }), solver.bid(BID, { data })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await sold.balanceOf(solver)).to.equal(BID - cost);
  });

  it("does not make up for too low a bid from tokens that it was sent", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await loadFixture(deploy);
    await sold.mint(solver, MAX_SOLD);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(cost - 1n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await sold.balanceOf(solver)).to.equal(MAX_SOLD);
  });

  it("does not take a bidding key's word that a module sent the bid", async () => {
    const { atlas, module, solver, call, data, sold } = await loadFixture(deploy);
    const asBidder = solver.contract.connect(solver.bidder);
    await sold.mint(solver, MAX_SOLD);
    await solver.contract.setTrustedModule(module, false);

    await expect(asBidder.setTrustedModule(module, true)).to.be.revertedWithCustomError(asBidder, "OnlyOwner");
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(await result.explain()).to.include("ModuleNotTrusted");
    expect(await sold.balanceOf(solver)).to.equal(MAX_SOLD);
  });

  it("takes no loan", async () => {
    const { atlas, module, solver, call, data } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: 1n })] });

    expect(await result.explain()).to.include("LoanNotAccepted");
  });

  // #include solver-limits

  // #include solver-guards
});
