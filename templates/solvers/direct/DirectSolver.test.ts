import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { DirectSolver__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new DirectSolver__factory());
  const solver = await deployed.addBidder();

  // B is cheap in the second pool, so a trip from WETH over A and B ends with more WETH.
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
  const router = await atlas.deployRouter(
    await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
    await atlas.deployPool([a, DEPTH], [b, 2n * DEPTH]),
    await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
  );
  const path = [atlas.weth, a, b, atlas.weth];
  const profit = (await router.getAmountsOut(LOAN, path))[3] - LOAN;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = await solver.contract.solve.populateTransaction(router, path, LOAN);
  const data = await solver.contract.withLimits(strategy, MAX_GAS_COST, 0n);
  const { user } = atlas.accounts;
  const bidWith = (data = "") => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return {
    atlas,
    module,
    solver,
    bidWith,
    kept,
    call: { to: user.address },
    strategy,
    data,
    profit,
    router,
    a,
    b,
    user,
  };
}

describe("DirectSolver", () => {
  it("borrows from Atlas, pays its bid from the profit and keeps the rest", async () => {
    const { atlas, module, solver, call, data, profit, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: LOAN })] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user)).to.equal(before + BID);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - BID);
  });

  it("wins after a higher bidder fails", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(2n * BID, { fault: "revert" }), solver.bid(BID, { data, value: LOAN })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - BID);
  });

  it("does not pay a bid above its profit from the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit + 1n, { data, value: LOAN })] });

    expect(await result.explain()).to.include("BidNotEarned");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("does not let a bidding key sell the owner's tokens for a bid", async () => {
    const { atlas, module, solver, call, router, a, b } = await loadFixture(deploy);
    await a.mint(solver, SAVINGS);
    const data = await solver.contract.solve.populateTransaction(router, [a, b, atlas.weth], LOAN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(await result.explain()).to.include("MadeALoss");
    expect(await a.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("does not let a bidding key swap the owner's ether or a loan away", async () => {
    const { atlas, module, solver, call, router, a, b } = await loadFixture(deploy);
    const data = await solver.contract.solve.populateTransaction(router, [atlas.weth, a, b], LOAN);
    const run = (value = 0n) => atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value })] });

    expect(await (await run(LOAN)).explain()).to.include("MadeALoss");
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });
    expect(await run(LOAN)).to.haveSolverOutcome(solver, "SolverOpReverted");
    await atlas.weth.deposit({ value: SAVINGS });
    await atlas.weth.transfer(solver, SAVINGS);
    expect(await run()).to.haveSolverOutcome(solver, "SolverOpReverted");
  });

  it("refuses a set-up that would lose its funds", async () => {
    const { atlas, solver, user } = await loadFixture(deploy);
    const [{ contract }, nobody] = [solver, ethers.ZeroAddress];

    await expect(contract.withdraw(nobody, nobody, 0n)).to.be.revertedWithCustomError(contract, "ZeroRecipient");
    await expect(contract.setBidder(nobody, true)).to.be.revertedWithCustomError(contract, "ZeroBidder");
    await expect(contract.renounceOwnership()).to.be.revertedWithCustomError(contract, "OwnerRequired");
    const factory = new DirectSolver__factory();
    for (const [weth, caller] of [
      [nobody, atlas.addresses.atlas],
      [atlas.weth, nobody],
    ]) {
      const deployment = factory.connect(user).deploy(weth, caller, user);
      await expect(deployment).to.be.revertedWithCustomError(contract, "NotAContract");
    }
  });

  // #include solver-limits

  // #include solver-guards
});
