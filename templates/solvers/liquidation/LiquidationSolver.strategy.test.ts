import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { decide, hintedPrice } from "./LiquidationSolver.strategy.js";

const ETHER = 10n ** 18n;
const USD = 10n ** 6n;
const GAS_CHARGE = ETHER / 100n;
const [WETH, FEED, MARKET, POOL, SMALL, LARGE] = [..."123456"].map((digit) => `0x${digit.repeat(40)}`);

const config = { market: MARKET, pool: POOL, bidPercent: 50 };
const auction = { chainId: 1n, bidToken: WETH, maxCharge: () => GAS_CHARGE };
// Both positions are sound at a price of 2,000, and sunk at 1,800.
const state = {
  weth: WETH,
  scale: ETHER / USD,
  positions: [
    { borrower: SMALL, collateral: ETHER, debt: 1_500n * USD },
    { borrower: LARGE, collateral: 10n * ETHER, debt: 15_000n * USD },
  ],
  wethReserve: 1_000n * ETHER,
  debtReserve: 1_800_000n * USD,
};

describe("LiquidationSolver's strategy", () => {
  it("bids its share of the best position's profit after gas", () => {
    const plan = decide(auction, 1_800n, state, config);
    if ("skip" in plan) throw new Error(`It skipped: ${plan.skip}`);

    // It seizes 9.1667 WETH, and owes the pool 8.4286.
    const profit = plan.gains[0].amount;
    assert.equal(profit / 10n ** 15n, 738n);
    assert.equal(plan.action.bidAmount, (profit - GAS_CHARGE) / 2n);
    assert.equal(plan.action.limits?.minProfit, GAS_CHARGE);
    assert.match(plan.action.data, new RegExp(LARGE.slice(2)));
  });

  it("does not bid when no position sinks, gas takes the profit, or the bid is not in ether", () => {
    assert.deepEqual(decide(auction, 2_000n, state, config), { skip: "no-position" });
    assert.deepEqual(decide({ ...auction, maxCharge: () => ETHER }, 1_800n, state, config), { skip: "gas" });
    assert.deepEqual(decide({ ...auction, bidToken: POOL }, 1_800n, state, config), { skip: "bid-token" });
  });

  it("takes a price only from the hints of its own feed", () => {
    assert.equal(hintedPrice({ hints: { aggregator: FEED, medianPrice: "0x0708" } }, FEED), 1_800n);
    assert.deepEqual(hintedPrice({ hints: undefined }, FEED), { skip: "no-hints" });
    assert.deepEqual(hintedPrice({ hints: { aggregator: POOL, medianPrice: "0x0708" } }, FEED), { skip: "other-feed" });
    assert.deepEqual(hintedPrice({ hints: { aggregator: FEED, medianPrice: "0x0" } }, FEED), { skip: "no-price" });
  });
});
