import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { ExPostSolver__factory } from "../typechain-types";

const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.mockModule({ flags: ["exPostBids"] });
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new ExPostSolver__factory());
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
  const bidWith = (data = "") => solver.bid(0n, { data, value: LOAN });
  const kept = profit - (profit * 80n) / 100n;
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

describe("ExPostSolver", () => {
  it("bids its share of the profit, and none of the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit, user } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });
    const [before, share] = [await atlas.balanceOf(user), (profit * 80n) / 100n];

    // The signed amount is only a minimum. Atlas finds the bid by running the solver.
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value: LOAN })] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user)).to.equal(before + share);
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - share);
  });

  it("wins when a rival that would pay more fails", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(profit, { fault: "revert" }), solver.bid(0n, { data, value: LOAN })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - (profit * 80n) / 100n);
  });

  it("loses to a rival that pays more than its share", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();
    await solver.contract.setBidShare(5_000n);

    const solvers = [solver.bid(0n, { data, value: LOAN }), rival.bid(0n, { pay: profit / 2n + 1n })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(rival);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(0n);
  });

  it("drops out if its share is under the signed minimum", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit, { data, value: LOAN })] });

    expect(result).to.be.unsolved;
    expect(await result.explain()).to.include("BidNotEarned");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("takes no bid without limits that might not cover the gas, where the user can still change that", async () => {
    const { atlas, solver, call, strategy, router, a, b } = await loadFixture(deploy);
    await solver.contract.setBidShare(10_000n);
    await a.mint(solver, LOAN);
    const inToken = await solver.contract.solve.populateTransaction(router, [a, b, atlas.weth, a], LOAN);
    const run = async (bidToken = "", data = "", value = 0n) => {
      const module = await atlas.mockModule({ flags: ["exPostBids", "trustedOpHash"], bidToken });
      return (await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value })] })).explain();
    };

    expect(await run(ethers.ZeroAddress, strategy, LOAN)).to.include("ProfitTooLow");
    expect(await run(await a.getAddress(), inToken.data)).to.include("LimitsRequired");
  });

  it("lets only its owner set the share, up to the whole", async () => {
    const { solver } = await loadFixture(deploy);
    const { contract, bidder } = solver;

    await expect(contract.connect(bidder).setBidShare(1n)).to.be.revertedWithCustomError(contract, "OnlyOwner");
    for (const share of [0n, 10_001n]) {
      await expect(contract.setBidShare(share)).to.be.revertedWithCustomError(contract, "InvalidShare");
    }
  });

  // #include solver-limits

  // #include solver-guards
});
