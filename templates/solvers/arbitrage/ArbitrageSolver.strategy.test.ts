import assert from "node:assert/strict";
import { describe, it } from "node:test";
import type { Pool } from "hardhat-atlas/solver";
import { callFor, chooseTrade, decide } from "./ArbitrageSolver.strategy.js";

const ETHER = 10n ** 18n;
const GAS_CHARGE = ETHER / 100n;
const [WETH, TOKEN, DEEP, MIDDLE, SHALLOW, UNKNOWN] = [..."123456"].map((digit) => `0x${digit.repeat(40)}`);

const config = { maxLoan: 100n * ETHER, bidPercent: 50, minProfit: ETHER / 1_000n, minBid: 1n };
const auction = { chainId: 1n, bidToken: WETH, hints: undefined, data: undefined, maxCharge: () => GAS_CHARGE };
const pools: Pool[] = [
  { kind: "uniswap-v3", address: DEEP, fee: 500 },
  { kind: "aerodrome", address: MIDDLE, stable: false },
  { kind: "uniswap-v2", address: SHALLOW, feeBps: 30 },
];
const state = { weth: WETH, markets: [{ token: TOKEN, pools }], lendable: 10n * ETHER };

function tradeFor(shown: { hints?: { pools: string[] }; data?: string }) {
  const trade = chooseTrade({ ...auction, ...shown }, state, config);
  if ("skip" in trade) throw new Error(`It skipped: ${trade.skip}`);
  return trade;
}

function planFor(profit: bigint | undefined) {
  const trade = tradeFor({ hints: { pools: [DEEP] } });
  const plan = decide(auction, trade, profit, config);
  if ("skip" in plan) throw new Error(`It skipped: ${plan.skip}`);
  return { trade, action: plan.action };
}

// The pools of an encoded route, in its order.
const poolsOf = (route: string) => route.match(/([345])\1{39}/g)?.map((digits) => `0x${digits}`);

describe("ArbitrageSolver's strategy", () => {
  it("pairs a hinted pool with the deepest other one, both ways, on a loan that Atlas can give", () => {
    const { routes, loan } = tradeFor({ hints: { pools: [UNKNOWN, SHALLOW] } });

    assert.deepEqual(routes.map(poolsOf), [
      [SHALLOW, DEEP],
      [DEEP, SHALLOW],
    ]);
    assert.equal(loan, 9n * ETHER);
  });

  it("takes the two deepest pools of a token that a shown call names", () => {
    assert.deepEqual(poolsOf(tradeFor({ data: `0x12345678${TOKEN.slice(2)}` }).routes[0]), [DEEP, MIDDLE]);
  });

  it("signs the least bid for a hidden swap, and pays a share only of what is left after gas", () => {
    const { trade, action } = planFor(undefined);
    const kept = GAS_CHARGE + config.minProfit;

    assert.deepEqual(action, { ...callFor(trade, 50, kept), bidAmount: 1n, limits: { minProfit: kept } });
  });

  it("bids its share of a profit that it knows", () => {
    assert.equal(planFor(ETHER).action.bidAmount, (ETHER - GAS_CHARGE) / 2n);
  });

  it("does not bid on other pools, in another token, or for less than gas", () => {
    assert.deepEqual(chooseTrade({ ...auction, hints: { pools: [UNKNOWN] } }, state, config), { skip: "no-pools" });
    assert.deepEqual(chooseTrade({ ...auction, bidToken: TOKEN }, state, config), { skip: "bid-token" });
    assert.deepEqual(decide(auction, planFor(ETHER).trade, GAS_CHARGE, config), { skip: "gas" });
  });
});
