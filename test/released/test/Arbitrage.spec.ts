import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Arbitrage__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
const SWAP = ethers.parseEther("10");

// What a V2 pool pays for `amountIn`.
function quote(amountIn = 0n, reserveIn = 0n, reserveOut = 0n) {
  return (997n * amountIn * reserveOut) / (1000n * reserveIn + 997n * amountIn);
}

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.mockModule();
  const solver = await atlas.deploySolver(new Arbitrage__factory());
  const token = await atlas.deployToken();
  const cheap = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);
  const dear = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);

  // The user's swap raises the token's price in one pool.
  const { user } = atlas.accounts;
  const swap = (await atlas.deployRouter(dear)).swapExactETHForTokens;
  const call = await swap.populateTransaction(0n, [atlas.weth, token], user, ethers.MaxUint256, { value: SWAP });
  const profit = quote(quote(LOAN, DEPTH, DEPTH), DEPTH - quote(SWAP, DEPTH, DEPTH), DEPTH + SWAP) - LOAN;

  // solverOp.data is the call that the solver makes on itself. solverOp.value, a loan from Atlas, is what it trades.
  const { data } = await solver.contract.arbitrage.populateTransaction(cheap, dear);
  return { atlas, module, solver, call, data, profit, user };
}

describe("Arbitrage", () => {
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

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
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

  it("runs only operations that its owner signed", async () => {
    const { atlas, module, solver, call, data } = await loadFixture(deploy);
    const thief = await atlas.mockSolver();

    const solverOp = { solver: solver.address, data };
    const result = await atlas.metacall({ module, call, solvers: [thief.bid(BID, { value: LOAN, solverOp })] });

    expect(result).to.haveSolverOutcome(thief.owner, "SolverOpReverted");
  });

  it("keeps outside callers from its strategy", async () => {
    const { solver, data, user } = await loadFixture(deploy);

    const attempt = user.sendTransaction({ to: solver.address, data });

    await expect(attempt).to.be.revertedWithCustomError(solver.contract, "OnlySelf");
  });

  it("lets only its owner withdraw", async () => {
    const { atlas, solver, user } = await loadFixture(deploy);
    const [token, vault] = [await atlas.deployToken(), ethers.Wallet.createRandom().address];
    await token.mint(solver, 5n);
    await user.sendTransaction({ to: solver.address, value: 5n });

    for (const asset of [ethers.ZeroAddress, token]) {
      const theft = solver.contract.connect(user).withdraw(asset, user, 5n);
      await expect(theft).to.be.revertedWithCustomError(solver.contract, "OnlyOwner");
      await solver.contract.withdraw(asset, vault, 5n);
      expect(await atlas.balanceOf(vault, asset)).to.equal(5n);
    }
  });
});
