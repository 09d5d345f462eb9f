import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertRevertedWith,
  assertSolverOutcome,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { type Hex, parseEther, zeroAddress } from "viem";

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
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("DirectSolver");
  const solver = await deployed.addBidder();

  // B is cheap in the second pool, so a trip from WETH over A and B ends with more WETH.
  const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
  const router = await atlas.deployRouter(
    await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
    await atlas.deployPool([a, DEPTH], [b, 2n * DEPTH]),
    await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
  );
  const path = [atlas.weth.address, a.address, b.address, atlas.weth.address];
  const profit = (await router.read.getAmountsOut([LOAN, path]))[3] - LOAN;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "solve", [router.address, path, LOAN]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const { user } = atlas.accounts;
  const bidWith = (data: Hex) => solver.bid(BID, { data, value: LOAN });
  const kept = profit - BID;
  return {
    atlas,
    module,
    solver,
    bidWith,
    kept,
    call: { to: user.account.address },
    strategy,
    data,
    profit,
    router,
    a,
    b,
    user,
  };
}

describe("DirectSolver", () => {
  it("borrows from Atlas, pays its bid from the profit and keeps the rest", async () => {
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

  it("does not let a bidding key sell the owner's tokens for a bid", async () => {
    const { atlas, module, solver, call, router, a, b } = await networkHelpers.loadFixture(deploy);
    await a.write.mint([solver.address, SAVINGS]);
    const path = [a.address, b.address, atlas.weth.address];
    const data = populateCall(solver.contract, "solve", [router.address, path, LOAN]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assert.match(await result.explain(), /MadeALoss/);
    assert.equal(await a.read.balanceOf([solver.address]), SAVINGS);
  });

  it("does not let a bidding key swap the owner's ether or a loan away", async () => {
    const { atlas, module, solver, call, router, a, b } = await networkHelpers.loadFixture(deploy);
    const path = [atlas.weth.address, a.address, b.address];
    const data = populateCall(solver.contract, "solve", [router.address, path, LOAN]);
    const run = (value = 0n) => atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value })] });

    assert.match(await (await run(LOAN)).explain(), /MadeALoss/);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });
    assertSolverOutcome(await run(LOAN), solver, "SolverOpReverted");
    await atlas.weth.write.deposit({ value: SAVINGS });
    await atlas.weth.write.transfer([solver.address, SAVINGS]);
    assertSolverOutcome(await run(), solver, "SolverOpReverted");
  });

  it("refuses a set-up that would lose its funds", async () => {
    const { atlas, solver, user } = await networkHelpers.loadFixture(deploy);
    const [{ contract }, nobody] = [solver, zeroAddress];

    await assertRevertedWith(contract.write.withdraw([nobody, nobody, 0n]), contract, "ZeroRecipient");
    await assertRevertedWith(contract.write.setBidder([nobody, true]), contract, "ZeroBidder");
    await assertRevertedWith(contract.read.renounceOwnership(), contract, "OwnerRequired");
    for (const [weth, caller] of [
      [nobody, atlas.addresses.atlas],
      [atlas.weth.address, nobody],
    ]) {
      const deployment = viem.deployContract("DirectSolver", [weth, caller, user.account.address]);
      await assertRevertedWith(deployment, contract, "NotAContract");
    }
  });

  // #include solver-limits

  // #include solver-guards
});
