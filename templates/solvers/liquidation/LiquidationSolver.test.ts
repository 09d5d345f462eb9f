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
import {
  type Address,
  encodeAbiParameters,
  getAddress,
  type Hex,
  parseAbiParameters,
  parseEther,
  parseUnits,
  zeroAddress,
} from "viem";

const { viem, networkHelpers } = await network.create();

const BID = parseEther("0.01");
const SAVINGS = parseEther("5");
const COLLATERAL = parseEther("1");
const DEBT = parseUnits("1500", 6);
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("LiquidationSolver");
  const solver = await deployed.addBidder();
  const [{ user, governance: borrower }, weth] = [atlas.accounts, atlas.weth];

  const usd = await atlas.deployToken({ decimals: 6 });
  const feed = await atlas.deployPriceFeed({ price: parseUnits("2000", 8) });
  const market = await atlas.deployLendingMarket({ collateral: weth, debt: usd, feed });
  const pool = await atlas.deployPool([weth, parseEther("1000")], [usd, parseUnits("1800000", 6)]);
  await weth.write.deposit({ value: COLLATERAL });
  await weth.write.approve([market.address, COLLATERAL]);
  await market.write.borrow([COLLATERAL, DEBT]);

  // The user's call is the price update. At 1,800 the market pays for the debt in collateral, plus 10%.
  // That profit is WETH, so it needs no exit pool.
  await feed.write.setUpdater([await atlas.client.getEnvironment(user, module), true]);
  const call = populateCall(feed, "update", [parseUnits("1800", 8)]);
  const [owed] = await (await atlas.deployRouter(pool)).read.getAmountsIn([DEBT, [weth.address, usd.address]]);
  const profit = (COLLATERAL * 1650n) / 1800n - owed;

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "liquidate", [
    market.address,
    borrower.account.address,
    pool.address,
    zeroAddress,
  ]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const kept = profit - BID;
  return { atlas, module, solver, bidWith, kept, call, strategy, data, profit, market, borrower, pool, usd, user };
}

describe("LiquidationSolver", () => {
  it("liquidates after the price update, and keeps the bonus less its bid", async () => {
    const { atlas, module, solver, call, data, profit, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user), before + BID);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("wins after a higher bidder fails", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    const rival = await atlas.mockSolver();

    const solvers = [rival.bid(2n * BID, { fault: "revert" }), solver.bid(BID, { data })];

    assertWonBy(await atlas.metacall({ module, call, solvers }), solver);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("does not pay a bid above its profit from the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit + 1n, { data })] });

    assert.match(await result.explain(), /BidNotEarned/);
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
  });

  it("fails while the position is healthy", async () => {
    const { atlas, module, solver, data, user } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({
      module,
      call: { to: user.account.address },
      solvers: [solver.bid(0n, { data })],
    });

    assertSolverOutcome(result, solver, "SolverOpReverted");
  });

  it("refuses a pool that lacks either of the market's tokens", async () => {
    const { atlas, module, solver, call, market, borrower, usd } = await networkHelpers.loadFixture(deploy);
    // At the last address, this token is second in each pair.
    const other = await atlas.deployToken({ at: "0xffffffffffffffffffffffffffffffffffff0001" });

    for (const token of [atlas.weth, usd]) {
      const pool = await atlas.deployPool([token, SAVINGS], [other, SAVINGS]);
      const data = populateCall(solver.contract, "liquidate", [
        market.address,
        borrower.account.address,
        pool.address,
        zeroAddress,
      ]);
      const result = await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data })] });
      assert.match(await result.explain(), /PoolDoesNotMatch/);
    }
  });

  it("refuses a callback that it did not ask for", async () => {
    const { solver, pool, user } = await networkHelpers.loadFixture(deploy);
    const { contract } = solver;

    const forged = contract.write.uniswapV2Call([solver.address, 1n, 0n, "0x"], { account: user.account });
    await assertRevertedWith(forged, contract, "UnexpectedCallback");
    await assertRevertedWith(pool.write.swap([1n, 0n, solver.address, "0x01"]), contract, "UnexpectedCallback");
  });

  it("has two more checks behind that of the callback's caller", async () => {
    const { solver, market, user } = await networkHelpers.loadFixture(deploy);
    // Between loans the expected caller is address zero, which a simulated call can pose as.
    const types = ["address", "address", "uint256"] as const;
    const data = encodeAbiParameters(parseAbiParameters(types), [getAddress(market.address), user.account.address, 1n]);
    const callback = (initiator: Address) =>
      solver.contract.simulate.uniswapV2Call([initiator, 1n, 0n, data], { account: zeroAddress });

    await assertRevertedWith(callback(user.account.address), solver.contract, "UnexpectedCallback");
    await assertRevertedWith(callback(solver.address), solver.contract, "NotInATurn");
  });

  // #include solver-limits

  // #include solver-guards
});
