import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Relay__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.mockModule();

  // Put your searcher here. A router stands in for it: it takes the loan, trades, and sends the proceeds back.
  // B is cheap in the second pool, so a trip from WETH over A and B ends with more WETH.
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
  const searcher = await atlas.deployRouter(
    await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
    await atlas.deployPool([a, DEPTH], [b, 2n * DEPTH]),
    await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
  );
  const path = [atlas.weth, a, b, atlas.weth];
  const profit = (await searcher.getAmountsOut(LOAN, path))[3] - LOAN;
  const solver = await atlas.deploySolver(new Relay__factory(), searcher);

  // solverOp.data is the searcher's call inside a call to `forward`. solverOp.value is a loan from Atlas.
  const trade = await searcher.swapExactETHForTokens.populateTransaction(0n, path, solver, ethers.MaxUint256);
  const { data } = await solver.contract.forward.populateTransaction(trade.data);
  const { user } = atlas.accounts;
  return { atlas, module, solver, call: { to: user.address }, data, profit, user };
}

describe("Relay", () => {
  it("pays its bid from what the searcher sends back", async () => {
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
