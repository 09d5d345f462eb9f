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
import { type Hex, parseEther } from "viem";

const { viem, networkHelpers } = await network.create();

const WANTED = parseEther("1");
const MAX_SOLD = parseEther("10");
const BID = parseEther("5");
const DEPTH = parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const module = await atlas.mockModule({ flags: ["invertBidValue"], bidToken: sold });
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("InvertBidSolver");
  const solver = await deployed.addBidder();
  await solver.contract.write.setTrustedModule([module.address, true]);
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [bought, DEPTH]));
  const [cost] = await router.read.getAmountsIn([WANTED, [sold.address, bought.address]]);

  // The user's call puts the most that they would pay into their environment. The module sends the bid from there.
  const { user } = atlas.accounts;
  const environment = await atlas.client.getEnvironment(user, module);
  const call = populateCall(sold, "mint", [environment, MAX_SOLD]);

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "fill", [
    router.address,
    [sold.address, bought.address],
    WANTED,
  ]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const kept = BID - cost;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, cost, router, sold, bought, environment, user };
}

describe("InvertBidSolver", () => {
  it("takes the bid, delivers the bought token, keeps the difference and leaves no approval", async () => {
    const { atlas, module, solver, call, data, cost, router, sold, bought, environment } =
      await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertWonBy(result, solver);
    assert.equal(await bought.read.balanceOf([environment]), WANTED);
    assert.equal(await sold.read.balanceOf([atlas.accounts.user.account.address]), MAX_SOLD - BID);
    assert.equal(await sold.read.balanceOf([solver.address]), BID - cost);
    assert.equal(await sold.read.allowance([solver.address, router.address]), 0n);
  });

  it("wins after a cheaper bidder fails", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await networkHelpers.loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(BID / 2n, { fault: "revert" }), solver.bid(BID, { data })];

    assertWonBy(await atlas.metacall({ module, call, solvers }), solver);
    assert.equal(await sold.read.balanceOf([solver.address]), BID - cost);
  });

  it("does not make up for too low a bid from tokens that it was sent", async () => {
    const { atlas, module, solver, call, data, cost, sold } = await networkHelpers.loadFixture(deploy);
    await sold.write.mint([solver.address, MAX_SOLD]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(cost - 1n, { data })] });

    assertSolverOutcome(result, solver, "SolverOpReverted");
    assert.equal(await sold.read.balanceOf([solver.address]), MAX_SOLD);
  });

  it("does not take a bidding key's word that a module sent the bid", async () => {
    const { atlas, module, solver, call, data, sold } = await networkHelpers.loadFixture(deploy);
    const asBidder = await viem.getContractAt("InvertBidSolver", solver.address, { client: { wallet: solver.bidder } });
    await sold.write.mint([solver.address, MAX_SOLD]);
    await solver.contract.write.setTrustedModule([module.address, false]);

    await assertRevertedWith(asBidder.write.setTrustedModule([module.address, true]), asBidder, "OnlyOwner");
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assert.match(await result.explain(), /ModuleNotTrusted/);
    assert.equal(await sold.read.balanceOf([solver.address]), MAX_SOLD);
  });

  it("takes no loan", async () => {
    const { atlas, module, solver, call, data } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: 1n })] });

    assert.match(await result.explain(), /LoanNotAccepted/);
  });

  // #include solver-limits

  // #include solver-guards
});
