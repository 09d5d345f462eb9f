import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { LiquidationSolver__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const SAVINGS = ethers.parseEther("5");
const COLLATERAL = ethers.parseEther("1");
const DEBT = ethers.parseUnits("1500", 6);
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new LiquidationSolver__factory());
  const solver = await deployed.addBidder();
  const [{ user, governance: borrower }, weth] = [atlas.accounts, atlas.weth];

  const usd = await atlas.deployToken({ decimals: 6 });
  const feed = await atlas.deployPriceFeed({ price: ethers.parseUnits("2000", 8) });
  const market = await atlas.deployLendingMarket({ collateral: weth, debt: usd, feed });
  const pool = await atlas.deployPool([weth, ethers.parseEther("1000")], [usd, ethers.parseUnits("1800000", 6)]);
  await weth.deposit({ value: COLLATERAL });
  await weth.approve(market, COLLATERAL);
  await market.borrow(COLLATERAL, DEBT);

  // The user's call is the price update. At 1,800 the market pays for the debt in collateral, plus 10%.
  // That profit is WETH, so it needs no exit pool.
  await feed.setUpdater(await atlas.client.getEnvironment(user, module), true);
  const call = await feed.update.populateTransaction(ethers.parseUnits("1800", 8));
  const [owed] = await (await atlas.deployRouter(pool)).getAmountsIn(DEBT, [weth, usd]);
  const profit = (COLLATERAL * 1650n) / 1800n - owed;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = await solver.contract.liquidate.populateTransaction(
    market,
    borrower,
    pool,
    ethers.ZeroAddress,
  );
  const data = await solver.contract.withLimits(strategy, MAX_GAS_COST, 0n);
  const bidWith = (data = "") => solver.bid(BID, { data });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, profit, market, borrower, pool, usd, user };
}

describe("LiquidationSolver", () => {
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

    expect(await result.explain()).to.include("BidNotEarned");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("fails while the position is healthy", async () => {
    const { atlas, module, solver, data, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call: { to: user.address }, solvers: [solver.bid(0n, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
  });

  it("refuses a pool that lacks either of the market's tokens", async () => {
    const { atlas, module, solver, call, market, borrower, usd } = await loadFixture(deploy);
    // At the last address, this token is second in each pair.
    const other = await atlas.deployToken({ at: "0xffffffffffffffffffffffffffffffffffff0001" });

    for (const token of [atlas.weth, usd]) {
      const pool = await atlas.deployPool([token, SAVINGS], [other, SAVINGS]);
      const data = await solver.contract.liquidate.populateTransaction(market, borrower, pool, ethers.ZeroAddress);
      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data })] });
      expect(await result.explain()).to.include("PoolDoesNotMatch");
    }
  });

  it("refuses a callback that it did not ask for", async () => {
    const { solver, pool, user } = await loadFixture(deploy);
    const { contract } = solver;

    const forged = contract.connect(user).uniswapV2Call(solver, 1n, 0n, "0x");
    await expect(forged).to.be.revertedWithCustomError(contract, "UnexpectedCallback");
    await expect(pool.swap(1n, 0n, solver, "0x01")).to.be.revertedWithCustomError(contract, "UnexpectedCallback");
  });

  it("has two more checks behind that of the callback's caller", async () => {
    const { solver, market, user } = await loadFixture(deploy);
    // Between loans the expected caller is address zero, which a simulated call can pose as.
    const { uniswapV2Call } = solver.contract.connect(ethers.provider);
    const data = ethers.AbiCoder.defaultAbiCoder().encode(
      ["address", "address", "uint256"],
      [market.target, user.address, 1n],
    );
    const callback = (initiator = "") =>
      uniswapV2Call.staticCall(initiator, 1n, 0n, data, { from: ethers.ZeroAddress });

    await expect(callback(user.address)).to.be.revertedWithCustomError(solver.contract, "UnexpectedCallback");
    await expect(callback(solver.address)).to.be.revertedWithCustomError(solver.contract, "NotInATurn");
  });

  // #include solver-limits

  // #include solver-guards
});
