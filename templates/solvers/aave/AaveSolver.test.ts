import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { encodeRoute } from "hardhat-atlas/solver";
import { assertRevertedWith, assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { type Address, getAddress, type Hex, maxUint256, parseEther, parseUnits, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const BID = parseEther("0.01");
const dollars = (amount: number) => parseUnits(`${amount}`, 6);
const price = (amount: number) => parseUnits(`${amount}`, 8);
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

// #include v2-hop

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule({ solverGasLimit: 6_000_000 });
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("AaveSolver");
  const solver = await deployed.addBidder();
  const { user } = atlas.accounts;

  // Real Aave 3.6. WETH and a second collateral both follow this feed.
  const feed = await atlas.deployPriceFeed({ price: price(2_000) });
  const staked = await atlas.deployToken();
  const aave = await atlas.deployAave({ feed, reserves: [{ token: staked, feed }] });
  const { address: aavePool } = aave;
  const large = await aave.openPosition({ collateral: parseEther("100"), debt: dollars(155_000) });
  const small = await aave.openPosition({ collateral: parseEther("1"), debt: dollars(1_550) });

  // The pool has the new price already. The user's call is the update that brings it to Aave.
  const [weth, usd] = [getAddress(atlas.weth.address), getAddress(aave.debt.address)];
  const pool = await atlas.deployPool([weth, parseEther("5000")], [usd, dollars(9_000_000)]);
  const route = encodeRoute({ hops: [hop(getAddress(pool.address), weth, usd)] }) as Hex;
  const router = await atlas.deployRouter(pool);
  await feed.write.setUpdater([await atlas.client.getEnvironment(user, module), true]);
  const call = populateCall(feed, "update", [price(1_800)]);

  // A step liquidates positions of one pair of tokens, each up to a limit.
  async function step(targets: { borrower: Address; limit: bigint }[], pair = { collateral: weth, debt: usd, route }) {
    const { data } = populateCall(solver.contract, "liquidate", [{ pool: aavePool, ...pair, targets }]);
    return data;
  }
  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  async function dataOf(steps: Hex[]) {
    const { data: strategy } = populateCall(solver.contract, "runSteps", [steps]);
    return { strategy, data: await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]) };
  }
  // What is left of the collateral once the pool has given back the loan and its premium of 0.05%.
  async function profitOf(seized: bigint, loan: bigint) {
    const [cost] = await router.read.getAmountsIn([loan + loan / 2_000n, [weth, usd]]);
    return seized - cost;
  }

  // At 1,800 Aave lets half of the large debt go and all of the small one, for a bonus of 5% less its fee.
  const targets = [
    { borrower: large, limit: dollars(77_500) },
    { borrower: small, limit: maxUint256 },
  ];
  const { strategy, data } = await dataOf([await step(targets)]);
  const profit = await profitOf(44993055555555555555n + 899861111111111111n, dollars(77_500 + 1_550));
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const market = { aave, staked, weth, usd, large, small, targets, step, dataOf, profitOf };
  return { atlas, module, solver, bidWith, kept: profit - BID, call, strategy, data, profit, user, ...market };
}

describe("AaveSolver", function (this: { timeout?: (ms: number) => unknown } | undefined) {
  // The first run in a project compiles Aave, which takes longer than Mocha allows by default.
  this?.timeout?.(600_000);

  it("liquidates two positions on one flash loan, and keeps the bonus less its bid", async () => {
    const { atlas, module, solver, call, data, profit, user, aave, small } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user), before + BID);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
    assert.equal(await aave.healthOf(small), maxUint256);
  });

  it("takes the rest when a position is gone, and borrows nothing for that one", async () => {
    const { atlas, module, solver, call, targets, step, dataOf, profitOf } = await networkHelpers.loadFixture(deploy);
    // The first step stands for a rival. Only the small position is left to the second, and nothing to the third.
    const { data } = await dataOf([await step([targets[0]]), await step(targets), await step(targets)]);
    const oneByOne = (await profitOf(44993055555555555555n + 899861111111111111n, dollars(77_500 + 1_550))) - BID;

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    // Two swaps cost a hair more than one. A premium on the large debt again would cost 0.02 ether.
    const difference = oneByOne - (await atlas.balanceOf(solver, atlas.weth));
    assert.ok(difference < parseEther("0.0001"));
    assert.ok(difference >= 0n);
  });

  it("goes on after a position that Aave refuses", async () => {
    const { atlas, module, solver, call, small, targets, step, dataOf, profitOf } =
      await networkHelpers.loadFixture(deploy);
    // That would leave dust.
    const { data } = await dataOf([await step([{ borrower: small, limit: dollars(800) }, targets[0]])]);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    const profit = await profitOf(44993055555555555555n, dollars(77_500));
    assert.ok((await atlas.balanceOf(solver, atlas.weth)) > profit - BID - parseEther("0.001"));
  });

  it("buys back its loan with another collateral, and sells what is left to pay the bid", async () => {
    const { atlas, module, solver, call, aave, staked, weth, usd, step, dataOf } =
      await networkHelpers.loadFixture(deploy);
    const collateral = getAddress(staked.address);
    const borrower = await aave.openPosition({ collateral: [[collateral, parseEther("1")]], debt: dollars(1_550) });
    const toUsd = await atlas.deployPool([collateral, parseEther("1000")], [usd, dollars(1_800_000)]);
    const toWeth = await atlas.deployPool([collateral, parseEther("1000")], [weth, parseEther("1000")]);
    const route = encodeRoute({ hops: [hop(getAddress(toUsd.address), collateral, usd)] }) as Hex;
    const exit = encodeRoute({ hops: [hop(getAddress(toWeth.address), collateral, weth)] }) as Hex;
    const { data: sale } = populateCall(solver.contract, "sellGain", [collateral, exit]);
    const { data } = await dataOf([
      await step([{ borrower, limit: maxUint256 }], { collateral, debt: usd, route }),
      sale,
    ]);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    assert.deepEqual([await atlas.balanceOf(solver, collateral), await atlas.balanceOf(solver, usd)], [0n, 0n]);
    assert.ok((await atlas.balanceOf(solver, weth)) > parseEther("0.024"));
  });

  it("fails while the positions are healthy", async () => {
    const { atlas, module, solver, data, user } = await networkHelpers.loadFixture(deploy);

    const solvers = [solver.bid(0n, { data })];
    const result = await atlas.metacall({ module, call: { to: user.account.address }, solvers });

    assert.match(await result.explain(), /NothingToLiquidate/);
  });

  it("refuses a callback that it did not ask for", async () => {
    const { solver, user, usd } = await networkHelpers.loadFixture(deploy);
    const { contract } = solver;

    const forged = contract.write.executeOperation([usd, 1n, 0n, solver.address, "0x"], { account: user.account });
    await assertRevertedWith(forged, contract, "UnexpectedCallback");
    // Between loans the expected caller is address zero, which a simulated call can pose as.
    const foreign = contract.simulate.executeOperation([usd, 1n, 0n, usd, "0x"], { account: zeroAddress });
    await assertRevertedWith(foreign, contract, "UnexpectedCallback");
  });

  // #include solver-steps

  // #include solver-limits

  // #include solver-guards
});
