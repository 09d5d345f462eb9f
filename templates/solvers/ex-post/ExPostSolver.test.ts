import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertRevertedWith,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { type Address, type Hex, parseEther, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const LOAN = parseEther("1");
const SAVINGS = parseEther("5");
const DEPTH = parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule({ flags: ["exPostBids"] });
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("ExPostSolver");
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
  const bidWith = (data: Hex) => solver.bid(0n, { data, value: LOAN });
  const kept = profit - (profit * 80n) / 100n;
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

describe("ExPostSolver", () => {
  it("bids its share of the profit, and none of the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit, user } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });
    const [before, share] = [await atlas.balanceOf(user), (profit * 80n) / 100n];

    // The signed amount is only a minimum. Atlas finds the bid by running the solver.
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value: LOAN })] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user), before + share);
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - share);
  });

  it("wins when a rival that would pay more fails", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(profit, { fault: "revert" }), solver.bid(0n, { data, value: LOAN })];

    assertWonBy(await atlas.metacall({ module, call, solvers }), solver);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - (profit * 80n) / 100n);
  });

  it("loses to a rival that pays more than its share", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    const rival = await atlas.mockSolver();
    await solver.contract.write.setBidShare([5_000n]);

    const solvers = [solver.bid(0n, { data, value: LOAN }), rival.bid(0n, { pay: profit / 2n + 1n })];

    assertWonBy(await atlas.metacall({ module, call, solvers }), rival);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), 0n);
  });

  it("drops out if its share is under the signed minimum", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit, { data, value: LOAN })] });

    assertUnsolved(result);
    assert.match(await result.explain(), /BidNotEarned/);
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
  });

  it("takes no bid without limits that might not cover the gas, where the user can still change that", async () => {
    const { atlas, solver, call, strategy, router, a, b } = await networkHelpers.loadFixture(deploy);
    await solver.contract.write.setBidShare([10_000n]);
    await a.write.mint([solver.address, LOAN]);
    const path = [a.address, b.address, atlas.weth.address, a.address];
    const inToken = populateCall(solver.contract, "solve", [router.address, path, LOAN]);
    const run = async (bidToken: Address, data: Hex, value = 0n) => {
      const module = await atlas.mockModule({ flags: ["exPostBids", "trustedOpHash"], bidToken });
      return (await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, value })] })).explain();
    };

    assert.match(await run(zeroAddress, strategy, LOAN), /ProfitTooLow/);
    assert.match(await run(a.address, inToken.data), /LimitsRequired/);
  });

  it("lets only its owner set the share, up to the whole", async () => {
    const { solver } = await networkHelpers.loadFixture(deploy);
    const { contract, bidder } = solver;

    await assertRevertedWith(contract.write.setBidShare([1n], { account: bidder.account }), contract, "OnlyOwner");
    for (const share of [0n, 10_001n]) {
      await assertRevertedWith(contract.write.setBidShare([share]), contract, "InvalidShare");
    }
  });

  // #include solver-limits

  // #include solver-guards
});
