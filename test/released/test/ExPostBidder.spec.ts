import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { ExPostBidder__factory } from "../typechain-types";

const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.mockModule({ flags: ["exPostBids"] });
  const solver = await atlas.deploySolver(new ExPostBidder__factory());

  // B is cheap in the second pool, so a trip from WETH over A and B ends with more WETH.
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
  const router = await atlas.deployRouter(
    await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
    await atlas.deployPool([a, DEPTH], [b, 2n * DEPTH]),
    await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
  );
  const path = [atlas.weth, a, b, atlas.weth];
  const profit = (await router.getAmountsOut(LOAN, path))[3] - LOAN;

  // solverOp.data is the call that the solver makes on itself. solverOp.value is a loan from Atlas.
  const { data } = await solver.contract.solve.populateTransaction(router, path, LOAN);
  const { user } = atlas.accounts;
  return { atlas, module, solver, call: { to: user.address }, data, profit, user };
}

describe("ExPostBidder", () => {
  it("bids its share of the profit, and none of the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit, user } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });
    const [before, share] = [await atlas.balanceOf(user), (profit * 80n) / 100n];

    // The signed amount is only a minimum. Atlas finds the bid by running the solver.
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value: LOAN })] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user)).to.equal(before + share);
    const held = (await atlas.balanceOf(solver)) + (await atlas.balanceOf(solver, atlas.weth));
    expect(held).to.equal(SAVINGS + profit - share);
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

  it("runs only operations that its owner signed", async () => {
    const { atlas, module, solver, call, data } = await loadFixture(deploy);
    const thief = await atlas.mockSolver();

    const solverOp = { solver: solver.address, data };
    const result = await atlas.metacall({ module, call, solvers: [thief.bid(0n, { value: LOAN, solverOp })] });

    expect(result).to.be.unsolved;
  });

  it("keeps outside callers from its strategy", async () => {
    const { solver, data, user } = await loadFixture(deploy);

    const attempt = user.sendTransaction({ to: solver.address, data });

    await expect(attempt).to.be.revertedWithCustomError(solver.contract, "OnlySelf");
  });

  it("lets only its owner set the share, up to the whole", async () => {
    const { solver, user } = await loadFixture(deploy);
    const { contract } = solver;

    await expect(contract.connect(user).setBidShare(1n)).to.be.revertedWithCustomError(contract, "OnlyOwner");
    await expect(contract.setBidShare(10_001n)).to.be.revertedWithCustomError(contract, "InvalidShare");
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
