import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { Liquidator__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const SAVINGS = ethers.parseEther("5");
const COLLATERAL = ethers.parseEther("1");
const DEBT = ethers.parseUnits("1500", 6);

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.mockModule();
  const solver = await atlas.deploySolver(new Liquidator__factory());
  const [{ user, governance: borrower }, weth] = [atlas.accounts, atlas.weth];

  const usd = await atlas.deployToken({ decimals: 6 });
  const feed = await atlas.deployPriceFeed({ price: ethers.parseUnits("2000", 8) });
  const market = await atlas.deployLendingMarket({ collateral: weth, debt: usd, feed });
  const pool = await atlas.deployPool([weth, ethers.parseEther("1000")], [usd, ethers.parseUnits("1800000", 6)]);
  await weth.deposit({ value: COLLATERAL });
  await weth.approve(market, COLLATERAL);
  await market.borrow(COLLATERAL, DEBT);

  // The user's call is the price update. At 1,800 the market pays for the debt in collateral, plus 10%.
  await feed.setUpdater(await atlas.client.getEnvironment(user, module), true);
  const call = await feed.update.populateTransaction(ethers.parseUnits("1800", 8));
  const [owed] = await (await atlas.deployRouter(pool)).getAmountsIn(DEBT, [weth, usd]);
  const profit = (COLLATERAL * 1650n) / 1800n - owed;

  // solverOp.data is the call that the solver makes on itself. The profit is WETH, so it needs no exit pool.
  const { data } = await solver.contract.liquidate.populateTransaction(market, borrower, pool, ethers.ZeroAddress);
  return { atlas, module, solver, call, data, profit, pool, user };
}

describe("Liquidator", () => {
  it("liquidates after the price update, and keeps the bonus less its bid", async () => {
    const { atlas, module, solver, call, data, profit, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    expect(result).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user)).to.equal(before + BID);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - BID);
  });

  it("wins after a higher bidder fails", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(2n * BID, { fault: "revert" }), solver.bid(BID, { data })];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(solver, atlas.weth)).to.equal(profit - BID);
  });

  it("does not pay a bid above its profit from the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit } = await loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit + 1n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("fails while the position is healthy", async () => {
    const { atlas, module, solver, data, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call: { to: user.address }, solvers: [solver.bid(0n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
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

  it("refuses a callback that it did not ask for", async () => {
    const { solver, pool, user } = await loadFixture(deploy);
    const { contract } = solver;

    const forged = contract.connect(user).uniswapV2Call(solver, 1n, 0n, "0x");
    await expect(forged).to.be.revertedWithCustomError(contract, "UnexpectedCallback");
    await expect(pool.swap(1n, 0n, solver, "0x01")).to.be.revertedWithCustomError(contract, "UnexpectedCallback");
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
