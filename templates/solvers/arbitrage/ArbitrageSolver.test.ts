import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { encodeRoute } from "hardhat-atlas/solver";
import { assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { getAddress, type Hex, maxUint256, parseEther } from "viem";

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

// What a trade of this size earns after the user's swap.
function profitOf(amountIn: bigint): bigint {
  return quote(quote(amountIn, DEPTH, DEPTH), DEPTH - quote(SWAP, DEPTH, DEPTH), DEPTH + SWAP) - amountIn;
}

// #include v2-hop

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const module = await atlas.mockModule();
  // The owner's key stays offline. It admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("ArbitrageSolver");
  const solver = await deployed.addBidder();
  const coin = await atlas.deployToken();
  const cheap = await atlas.deployPool([atlas.weth, DEPTH], [coin, DEPTH]);
  const dear = await atlas.deployPool([atlas.weth, DEPTH], [coin, DEPTH]);

  // The user's swap raises the token's price in one pool. The solver trades at most solverOp.value, a loan from Atlas.
  const { user } = atlas.accounts;
  const router = await atlas.deployRouter(dear);
  const [weth, token] = [getAddress(atlas.weth.address), getAddress(coin.address)];
  const call = populateCall(router, "swapExactETHForTokens", [0n, [weth, token], user.account.address, maxUint256], {
    value: SWAP,
  });

  // The solver is given both directions, and finds the one that pays.
  const roundTrip = (buy: string, sell: string) =>
    encodeRoute({ hops: [hop(buy, weth, token), hop(sell, token, weth)] }) as Hex;
  const pays = roundTrip(getAddress(cheap.address), getAddress(dear.address));
  const loses = roundTrip(getAddress(dear.address), getAddress(cheap.address));

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "arbitrage", [[pays, loses], 0n, 0n]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const bidWith = (data: Hex) => solver.bid(BID, { data, value: LOAN });
  const profit = profitOf(LOAN);
  return { atlas, module, solver, bidWith, kept: profit - BID, call, strategy, data, profit, pays, loses, user };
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

  it("finds the direction and the best size on chain", async () => {
    const { atlas, module, solver, call, pays, loses } = await networkHelpers.loadFixture(deploy);
    const data = populateCall(solver.contract, "arbitrage", [[loses, pays], 0n, 0n]);

    await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: 9n * LOAN })] });

    const earned = (await atlas.balanceOf(solver, atlas.weth)) + BID;
    for (let tenths = 1n; tenths <= 90n; tenths++)
      assert.ok(earned >= (profitOf((tenths * LOAN) / 10n) * 999n) / 1000n);
  });

  it("pays the signed share of what it earns above a reserve, if that is more than its bid", async () => {
    const { atlas, module, solver, call, profit, pays, loses, user } = await networkHelpers.loadFixture(deploy);
    const data = populateCall(solver.contract, "arbitrage", [[pays, loses], 5_000n, BID]);
    const before = await atlas.balanceOf(user);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(1n, { data, value: LOAN })] }), solver);

    assert.equal(await atlas.balanceOf(user), before + (profit - BID) / 2n);
  });

  it("does not pay a bid above its profit from the owner's funds", async () => {
    const { atlas, module, solver, call, data, profit } = await networkHelpers.loadFixture(deploy);
    await solver.owner.sendTransaction({ to: solver.address, value: SAVINGS });

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(profit + 1n, { data, value: LOAN })] });

    assert.match(await result.explain(), /BidNotEarned/);
    assert.equal(await atlas.balanceOf(solver), SAVINGS);
  });

  it("does not trade when the prices are level", async () => {
    const { atlas, module, solver, data, user } = await networkHelpers.loadFixture(deploy);

    const solvers = [solver.bid(0n, { data, value: LOAN })];
    const result = await atlas.metacall({ module, call: { to: user.account.address }, solvers });

    assert.match(await result.explain(), /NoPriceGap/);
  });

  it("says so when it has too little gas to find the size", async () => {
    const { atlas, module, solver, call, data } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({
      module,
      call,
      solvers: [solver.bid(BID, { data, value: LOAN, gas: 400_000n })],
    });

    assert.match(await result.explain(), /TooLittleGasToSize/);
  });

  // #include solver-limits

  // #include solver-guards
});
