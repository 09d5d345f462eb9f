import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { ArbitrageSolver__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
const SWAP = ethers.parseEther("10");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

// What a V2 pool pays for `amountIn`.
function quote(amountIn = 0n, reserveIn = 0n, reserveOut = 0n) {
  return (997n * amountIn * reserveOut) / (1000n * reserveIn + 997n * amountIn);
}

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new ArbitrageSolver__factory());
  const solver = await deployed.addBidder();
  const token = await atlas.deployToken();
  const cheap = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);
  const dear = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);

  // The user's swap raises the token's price in one pool. The solver trades solverOp.value, a loan from Atlas.
  const { user } = atlas.accounts;
  const swap = (await atlas.deployRouter(dear)).swapExactETHForTokens;
  const call = await swap.populateTransaction(0n, [atlas.weth, token], user, ethers.MaxUint256, { value: SWAP });
  const profit = quote(quote(LOAN, DEPTH, DEPTH), DEPTH - quote(SWAP, DEPTH, DEPTH), DEPTH + SWAP) - LOAN;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = await solver.contract.arbitrage.populateTransaction(cheap, dear);
  const data = await solver.contract.withLimits(strategy, MAX_GAS_COST, 0n);
  const bidWith = (data = "") => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, profit, token, cheap, user };
}

describe("ArbitrageSolver", () => {
  it("backruns a swap on a loan, and keeps the profit less its bid", async () => {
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

  it("does not repay the loan from the owner's funds when the prices are level", async () => {
    const { atlas, module, solver, data, user } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const solvers = [solver.bid(0n, { data, value: LOAN })];
    const result = await atlas.metacall({ module, call: { to: user.address }, solvers });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("refuses two pools that do not pair one token with WETH", async () => {
    const { atlas, module, solver, call, token, cheap } = await loadFixture(deploy);
    const other = await atlas.deployToken();
    const ofOther = await atlas.deployPool([atlas.weth, DEPTH], [other, DEPTH]);
    const withoutWeth = await atlas.deployPool([token, DEPTH], [other, DEPTH]);
    const twin = await atlas.deployPool([token, DEPTH], [other, DEPTH]);

    for (const [buy, sell] of [
      [cheap, cheap],
      [cheap, ofOther],
      [withoutWeth, twin],
    ]) {
      const data = await solver.contract.arbitrage.populateTransaction(buy, sell);
      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value: LOAN })] });
      expect(await result.explain()).to.include("PoolsDoNotMatch");
    }
  });

  // #include solver-limits

  // #include solver-guards
});
