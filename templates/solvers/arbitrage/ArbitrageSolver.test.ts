import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { assertSolverOutcome, assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { type Hex, maxUint256, parseEther } from "viem";

const { viem, networkHelpers } = await network.create();

const BID = parseEther("0.01");
const LOAN = parseEther("1");
const SAVINGS = parseEther("5");
const DEPTH = parseEther("100");
const SWAP = parseEther("10");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

// What a V2 pool pays for `amountIn`.
function quote(amountIn: bigint, reserveIn: bigint, reserveOut: bigint): bigint {
  return (997n * amountIn * reserveOut) / (1000n * reserveIn + 997n * amountIn);
}

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("ArbitrageSolver");
  const solver = await deployed.addBidder();
  const token = await atlas.deployToken();
  const cheap = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);
  const dear = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);

  // The user's swap raises the token's price in one pool. The solver trades solverOp.value, a loan from Atlas.
  const { user } = atlas.accounts;
  const router = await atlas.deployRouter(dear);
  const [path, to] = [[atlas.weth.address, token.address], user.account.address];
  const call = populateCall(router, "swapExactETHForTokens", [0n, path, to, maxUint256], { value: SWAP });
  const profit = quote(quote(LOAN, DEPTH, DEPTH), DEPTH - quote(SWAP, DEPTH, DEPTH), DEPTH + SWAP) - LOAN;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "arbitrage", [cheap.address, dear.address]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const bidWith = (data: Hex) => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, profit, token, cheap, user };
}

describe("ArbitrageSolver", () => {
  it("backruns a swap on a loan, and keeps the profit less its bid", async () => {
    const { atlas, module, solver, call, data, profit, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: LOAN })] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user), before + BID);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("wins after a higher bidder fails", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(2n * BID, { fault: "revert" }), solver.bid(BID, { data, value: LOAN })];

    assertWonBy(await atlas.metacall({ module, call, solvers }), solver);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("does not pay a bid above its profit from the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit + 1n, { data, value: LOAN })] });

    assert.match(await result.explain(), /BidNotEarned/);
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
  });

  it("does not repay the loan from the owner's funds when the prices are level", async () => {
    const { atlas, module, solver, data, user } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const solvers = [solver.bid(0n, { data, value: LOAN })];
    const result = await atlas.metacall({ module, call: { to: user.account.address }, solvers });

    assertSolverOutcome(result, solver, "SolverOpReverted");
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
  });

  it("refuses two pools that do not pair one token with WETH", async () => {
    const { atlas, module, solver, call, token, cheap } = await networkHelpers.loadFixture(deploy);
    const other = await atlas.deployToken();
    const ofOther = await atlas.deployPool([atlas.weth, DEPTH], [other, DEPTH]);
    const withoutWeth = await atlas.deployPool([token, DEPTH], [other, DEPTH]);
    const twin = await atlas.deployPool([token, DEPTH], [other, DEPTH]);

    for (const [buy, sell] of [
      [cheap, cheap],
      [cheap, ofOther],
      [withoutWeth, twin],
    ]) {
      const data = populateCall(solver.contract, "arbitrage", [buy.address, sell.address]);
      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value: LOAN })] });
      assert.match(await result.explain(), /PoolsDoNotMatch/);
    }
  });

  // #include solver-limits

  // #include solver-guards
});
