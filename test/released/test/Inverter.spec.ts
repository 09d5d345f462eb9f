import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Inverter__factory } from "../typechain-types";

const WANTED = ethers.parseEther("1");
const MOST = ethers.parseEther("10");
const BID = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const module = await atlas.mockModule({ flags: ["invertBidValue"], bidToken: sold });
  const solver = await atlas.deploySolver(new Inverter__factory());
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [bought, DEPTH]));
  const [cost] = await router.getAmountsIn(WANTED, [sold, bought]);

  // The user's call puts the most that they would pay into their environment. The module sends the bid from there.
  const { user } = atlas.accounts;
  const environment = await atlas.client.getEnvironment(user, module);
  const call = await sold.mint.populateTransaction(environment, MOST);

  // solverOp.data is the call that the solver makes on itself.
  const { data } = await solver.contract.fill.populateTransaction(router, [sold, bought], WANTED);
  return { atlas, module, solver, call, data, cost, sold, bought, environment, user };
}

describe("Inverter", () => {
  it("takes the bid, delivers the bought token and keeps the difference", async () => {
    const { atlas, module, solver, call, data, cost, sold, bought, environment, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(environment)).to.equal(WANTED);
    expect(await sold.balanceOf(user)).to.equal(MOST - BID);
    expect(await sold.balanceOf(solver)).to.equal(BID - cost);
  });

  it("wins after a cheaper bidder fails", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(BID / 2n, { fault: "revert" }), solver.bid(BID, { data })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await sold.balanceOf(solver)).to.equal(BID - cost);
  });

  it("does not make up for too low a bid from its earnings", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await loadFixture(deploy);
    await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(cost / 2n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await sold.balanceOf(solver)).to.equal(BID - cost);
  });

  it("does not make up for too low a bid from tokens that it was sent", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await loadFixture(deploy);
    await sold.mint(solver, MOST);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(cost - 1n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await sold.balanceOf(solver)).to.equal(MOST);
  });

  it("runs only operations that its owner signed", async () => {
    const { atlas, module, solver, call, data } = await loadFixture(deploy);
    const thief = await atlas.mockSolver();

    const solverOp = { solver: solver.address, data };
    const result = await atlas.metacall({ module, call, solvers: [thief.bid(BID, { solverOp })] });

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
