import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { ProxySolver__factory } from "../typechain-types";

const BID = ethers.parseEther("0.01");
const LOAN = ethers.parseEther("1");
const SAVINGS = ethers.parseEther("5");
const DEPTH = ethers.parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = ethers.parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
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

  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver(new ProxySolver__factory(), searcher);
  const solver = await deployed.addBidder();

  const trade = await searcher.swapExactETHForTokens.populateTransaction(0n, path, solver, ethers.MaxUint256);
  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = await solver.contract.forward.populateTransaction(trade.data);
  const data = await solver.contract.withLimits(strategy, MAX_GAS_COST, 0n);
  const { user } = atlas.accounts;
  const bidWith = (data = "") => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call: { to: user.address }, strategy, data, profit, user };
}

describe("ProxySolver", () => {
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

    expect(await result.explain()).to.include("BidNotEarned");
    expect(await atlas.balanceOf(solver)).to.equal(SAVINGS);
  });

  it("does not let a bidding key bid the searcher's capital", async () => {
    const { atlas, call } = await loadFixture(deploy);
    const token = await atlas.deployToken();

    // A pool stands in for a searcher with capital: it pays out one token once it has been sent the other.
    for (const taken of [atlas.weth, token]) {
      const paid = await atlas.deployToken();
      const pool = await atlas.deployPool([paid, DEPTH], [taken, DEPTH]);
      const solver = await (await atlas.deploySolver(new ProxySolver__factory(), pool)).addBidder();
      await paid.mint(pool, LOAN);
      const first = (await pool.token0()) === (await taken.getAddress());
      const payout = await pool.swap.populateTransaction(first ? BID : 0n, first ? 0n : BID, solver, "0x");
      const data = await solver.contract.forward.populateTransaction(payout.data);
      const module = await atlas.mockModule({ bidToken: token });

      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data })] });

      expect(await result.explain()).to.include("SearcherMadeALoss");
    }
  });

  it("refuses a searcher with no code", async () => {
    const { atlas, solver, user } = await loadFixture(deploy);

    const factory = new ProxySolver__factory();
    const deployment = factory.connect(user).deploy(atlas.weth, atlas.addresses.atlas, ethers.ZeroAddress, user);

    await expect(deployment).to.be.revertedWithCustomError(solver.contract, "NotAContract");
  });

  // #include solver-limits

  // #include solver-guards
});
