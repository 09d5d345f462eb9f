import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { encodeRoute } from "hardhat-atlas/solver";
import { assertRevertedWith, assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { type Address, getAddress, type Hex, maxUint256, parseEther, parseUnits } from "viem";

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
  const deployed = await atlas.deploySolver("MorphoSolver");
  const solver = await deployed.addBidder();
  const { user } = atlas.accounts;

  // Real Morpho Blue, with a market that lends dollars against bitcoin.
  const feed = await atlas.deployPriceFeed({ price: price(60_000) });
  const morpho = await atlas.deployMorpho({ collateral: await atlas.deployToken({ decimals: 8 }), feed });
  const large = await morpho.openPosition({ collateral: parseUnits("2", 8), debt: dollars(96_000) });
  const small = await morpho.openPosition({ collateral: parseUnits("1", 8), debt: dollars(48_000) });

  // The pools have the new price already. The user's call is the update that brings it to Morpho.
  const [weth, usd] = [getAddress(atlas.weth.address), getAddress(morpho.debt.address)];
  const btc = getAddress(morpho.collateral.address);
  const toUsd = await atlas.deployPool([btc, parseUnits("1000", 8)], [usd, dollars(54_000_000)]);
  const toWeth = await atlas.deployPool([btc, parseUnits("100", 8)], [weth, parseEther("3000")]);
  const route = encodeRoute({ hops: [hop(getAddress(toUsd.address), btc, usd)] }) as Hex;
  const exit = encodeRoute({ hops: [hop(getAddress(toWeth.address), btc, weth)] }) as Hex;
  const [buying, selling] = [await atlas.deployRouter(toUsd), await atlas.deployRouter(toWeth)];
  await feed.write.setUpdater([await atlas.client.getEnvironment(user, module), true]);
  const call = populateCall(feed, "update", [price(54_000)]);

  // A step liquidates positions of one market, each up to a limit.
  async function step(targets: { borrower: Address; limit: bigint }[]) {
    const { address, params } = morpho;
    const batch = { morpho: address, market: params, targets, route };
    const { data } = populateCall(solver.contract, "liquidate", [batch]);
    return data;
  }
  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  async function dataOf(steps: Hex[]) {
    const { data: sale } = populateCall(solver.contract, "sellGain", [btc, exit]);
    const { data: strategy } = populateCall(solver.contract, "runSteps", [[...steps, sale]]);
    return { strategy, data: await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]) };
  }
  // The WETH for what is left of the collateral, once it has bought the repayment.
  async function profitOf(seized: bigint, repaid: bigint) {
    const [cost] = await buying.read.getAmountsIn([repaid, [btc, usd]]);
    const [, profit] = await selling.read.getAmountsOut([seized - cost, [btc, weth]]);
    return profit;
  }

  // At 54,000 the whole of the large debt buys 1.85571793 bitcoin.
  const targets = [large, small].map((borrower) => ({ borrower, limit: maxUint256 }));
  const { strategy, data } = await dataOf([await step([targets[0]])]);
  const profit = await profitOf(185571793n, dollars(96_000));
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const market = { morpho, feed, btc, usd, large, small, targets, step, dataOf, profitOf };
  return { atlas, module, solver, bidWith, kept: profit - BID, call, strategy, data, profit, user, ...market };
}

describe("MorphoSolver", function (this: { timeout?: (ms: number) => unknown } | undefined) {
  // The first run in a project compiles Morpho, which can take longer than Mocha allows by default.
  this?.timeout?.(600_000);

  it("liquidates with no capital, and keeps the bonus less its bid", async () => {
    const { atlas, module, solver, call, data, profit, user, btc, usd } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user), before + BID);
    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
    assert.deepEqual([await atlas.balanceOf(solver, btc), await atlas.balanceOf(solver, usd)], [0n, 0n]);
  });

  it("takes the rest when a position is gone", async () => {
    const { atlas, module, solver, call, morpho, large, small, targets, step, dataOf } =
      await networkHelpers.loadFixture(deploy);
    // The first step stands for a rival. Only the small position is left to the second, and nothing to the third.
    const { data } = await dataOf([await step([targets[0]]), await step(targets), await step(targets)]);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    assert.deepEqual([await morpho.healthOf(large), await morpho.healthOf(small)], [maxUint256, maxUint256]);
  });

  it("repays no more than a limit", async () => {
    const { atlas, module, solver, call, large, step, dataOf, profitOf } = await networkHelpers.loadFixture(deploy);
    const { data } = await dataOf([await step([{ borrower: large, limit: dollars(48_000) }])]);
    const profit = await profitOf(185571793n / 2n, dollars(48_000));

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("seizes all the collateral when that does not cover the debt", async () => {
    const { atlas, module, solver, data, feed, profitOf } = await networkHelpers.loadFixture(deploy);
    const call = populateCall(feed, "update", [price(45_000)]);
    const profit = await profitOf(parseUnits("2", 8), parseUnits("86220.000002", 6));

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    assert.equal(await atlas.balanceOf(solver, atlas.weth), profit - BID);
  });

  it("fails while the position is healthy", async () => {
    const { atlas, module, solver, data, user } = await networkHelpers.loadFixture(deploy);

    const solvers = [solver.bid(0n, { data })];
    const result = await atlas.metacall({ module, call: { to: user.account.address }, solvers });

    assert.match(await result.explain(), /position is healthy/);
  });

  it("refuses a callback that it did not ask for", async () => {
    const { solver, user } = await networkHelpers.loadFixture(deploy);

    const forged = solver.contract.write.onMorphoLiquidate([1n, "0x"], { account: user.account });

    await assertRevertedWith(forged, solver.contract, "UnexpectedCallback");
  });

  // #include solver-steps

  // #include solver-limits

  // #include solver-guards
});
