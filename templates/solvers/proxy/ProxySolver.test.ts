import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { assertRevertedWith, assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { getAddress, type Hex, maxUint256, parseEther, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const BID = parseEther("0.01");
const LOAN = parseEther("1");
const SAVINGS = parseEther("5");
const DEPTH = parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule();

  // Put your searcher here. A router stands in for it: it takes the loan, trades, and sends the proceeds back.
  // B is cheap in the second pool, so a trip from WETH over A and B ends with more WETH.
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
  const searcher = await atlas.deployRouter(
    await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
    await atlas.deployPool([a, DEPTH], [b, 2n * DEPTH]),
    await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
  );
  const path = [atlas.weth.address, a.address, b.address, atlas.weth.address];
  const profit = (await searcher.read.getAmountsOut([LOAN, path]))[3] - LOAN;

  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("ProxySolver", [searcher.address]);
  const solver = await deployed.addBidder();

  const trade = populateCall(searcher, "swapExactETHForTokens", [0n, path, solver.address, maxUint256]);
  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "forward", [trade.data]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const { user } = atlas.accounts;
  const bidWith = (data: Hex) => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call: { to: user.account.address }, strategy, data, profit, user };
}

describe("ProxySolver", () => {
  it("pays its bid from what the searcher sends back", async () => {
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

  it("does not let a bidding key bid the searcher's capital", async () => {
    const { atlas, call } = await networkHelpers.loadFixture(deploy);
    const token = await atlas.deployToken();

    // A pool stands in for a searcher with capital: it pays out one token once it has been sent the other.
    for (const taken of [atlas.weth, token]) {
      const paid = await atlas.deployToken();
      const pool = await atlas.deployPool([paid, DEPTH], [taken, DEPTH]);
      const solver = await (await atlas.deploySolver("ProxySolver", [pool.address])).addBidder();
      await paid.write.mint([pool.address, LOAN]);
      const first = (await pool.read.token0()) === getAddress(taken.address);
      const payout = populateCall(pool, "swap", [first ? BID : 0n, first ? 0n : BID, solver.address, "0x"]);
      const data = populateCall(solver.contract, "forward", [payout.data]);
      const module = await atlas.mockModule({ bidToken: token });

      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data })] });

      assert.match(await result.explain(), /SearcherMadeALoss/);
    }
  });

  it("refuses a searcher with no code", async () => {
    const { atlas, solver, user } = await networkHelpers.loadFixture(deploy);

    const [weth, owner] = [atlas.weth.address, user.account.address];
    const deployment = viem.deployContract("ProxySolver", [weth, atlas.addresses.atlas, zeroAddress, owner]);

    await assertRevertedWith(deployment, solver.contract, "NotAContract");
  });

  // #include solver-limits

  // #include solver-guards
});
