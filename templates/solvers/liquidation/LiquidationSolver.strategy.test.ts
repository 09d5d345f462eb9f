import assert from "node:assert/strict";
import { describe, it } from "node:test";
import type { LiquidationState, Position } from "hardhat-atlas/solver";
import { decide } from "./LiquidationSolver.strategy.js";

const ETHER = 10n ** 18n;
const USD = 10n ** 6n;
const GWEI = 10n ** 9n;
const [WETH, DOLLAR, MARKET, POOL, SMALL, LARGE] = [..."123456"].map((digit) => `0x${digit.repeat(40)}`);

const config = { liquidator: { address: MARKET, pool: POOL }, bidPercent: 50 };
const auctionAt = (gasPrice: bigint) => ({
  chainId: 1n,
  bidToken: WETH,
  maxCharge: ({ gas = 0n }: { gas?: bigint }) => gas * gasPrice,
});

function under(borrower: string, dollars: bigint): Position {
  const [collaterals, debts] = [WETH, DOLLAR].map((token) => [{ token, amount: dollars * USD, value: dollars * USD }]);
  return { borrower, health: ETHER / 2n, collaterals, debts };
}

// A market that takes a whole debt for a bonus of 5%, and a pool with no fee and no end, both at 2,000 dollars an ether.
function stateOf(positions: Position[], gasLimit = 6_000_000n): LiquidationState {
  const toEther = (dollars: bigint) => (dollars * ETHER) / (2_000n * USD);
  const liquidate: LiquidationState["market"]["liquidate"] = (position, pair) => {
    const repaid = position.debts[0].amount;
    const amounts = { repaid, received: (toEther(repaid) * 105n) / 100n, protocolFee: 0n, badDebt: 0n };
    return {
      ...pair,
      ...amounts,
      argument: { name: "debtToCover", amount: repaid },
      after: { ...position, debts: [] },
    };
  };
  const route: LiquidationState["route"] = (request) => {
    if (!("amountOut" in request)) return undefined;
    const swap = { ...request, amountIn: toEther(request.amountOut), gas: 100_000n };
    return { ...swap, hops: [{ ...swap, source: "test", pool: { kind: "uniswap-v2", address: POOL, feeBps: 0 } }] };
  };
  const market = { liquidatable: () => positions, liquidate, largest: liquidate };
  return { weth: WETH, tokens: new Set([WETH, DOLLAR]), market, route, gasLimit, loanFeeBps: 0n };
}

function planOf(gasPrice: bigint, state: LiquidationState) {
  const plan = decide(auctionAt(gasPrice), state, config);
  if ("skip" in plan) throw new Error(`It skipped: ${plan.skip}`);
  const { data, gas = 0n } = plan.action;
  return {
    ...plan.action,
    gas,
    profit: plan.gains[0].amount,
    named: [SMALL, LARGE].filter((one) => data.includes(one.slice(2))),
  };
}

const both = [under(SMALL, 2_000n), under(LARGE, 200_000n)];

describe("LiquidationSolver's strategy", () => {
  it("bids its share of the profit after gas", () => {
    const { named, profit, gas, bidAmount, limits } = planOf(GWEI, stateOf(both));

    assert.deepEqual(named, [LARGE]);
    assert.equal(profit, 5n * ETHER);
    assert.equal(bidAmount, (profit - gas * GWEI) / 2n);
    assert.equal(limits?.minProfit, gas * GWEI);
  });

  it("takes one position a bid, and a small one if that is all there is", () => {
    assert.deepEqual(planOf(GWEI, stateOf(both.slice(0, 1))).named, [SMALL]);
  });

  it("does not bid when no position is under, gas takes the profit, or the bid is not in ether", () => {
    assert.deepEqual(decide(auctionAt(GWEI), stateOf([]), config), { skip: "no-position" });
    assert.ok("skip" in decide(auctionAt(100_000n * GWEI), stateOf(both), config));
    assert.deepEqual(decide({ ...auctionAt(GWEI), bidToken: DOLLAR }, stateOf(both), config), { skip: "bid-token" });
  });
});
