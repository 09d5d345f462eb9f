import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { decide, type Order, type Quote, readOrder } from "./MarketMakerSolver.strategy.js";

const ETHER = 10n ** 18n;
const USD = 10n ** 6n;
const [WETH, DOLLAR, OTHER, SOLVER] = [..."1234"].map((digit) => `0x${digit.repeat(40)}`);

// Gas, the fixed profit and the spread add up to 1% of one ether.
const config = { spreadBps: 50, minProfit: ETHER / 1_000n };
const auction = { chainId: 1n, maxCharge: () => ETHER / 250n };
const sale = { inverted: false, tokenSold: WETH, sold: ETHER, tokenBought: DOLLAR, bought: 1_900n * USD };
const purchase = { ...sale, inverted: true, sold: 2n * ETHER, bought: 2_000n * USD };
const inventory = { sold: ETHER, bought: 2_000n * USD, value: ETHER, source: { available: 5_000n * USD } };
const route = { ...inventory, source: { route: "0x1234" } };

const answer = (order: Order, ...quotes: Quote[]) =>
  decide(auction, order, { weth: WETH, solvers: [SOLVER], quotes }, config);

function planFor(order: Order, ...quotes: Quote[]) {
  const plan = answer(order, ...quotes);
  if ("skip" in plan) throw new Error(`It skipped: ${plan.skip}`);
  return plan;
}

describe("MarketMakerSolver's strategy", () => {
  it("pays a sale's value less its markup, and sets that much inventory aside", () => {
    const { action, reserves } = planFor(sale, inventory);

    assert.equal(action.bidAmount, 1_980n * USD);
    assert.deepEqual(reserves, [{ chainId: 1, token: DOLLAR, amount: 1_980n * USD, account: SOLVER }]);
  });

  it("asks a purchase's value plus its markup", () => {
    assert.equal(planFor(purchase, inventory).action.bidAmount, (101n * ETHER) / 100n + 1n);
  });

  it("takes the quote that serves the user best, and has a route cover its gas on chain", () => {
    const { action, reserves } = planFor(sale, inventory, { ...route, bought: 2_100n * USD });

    assert.equal(action.bidAmount, 2_079n * USD);
    assert.equal(action.limits?.minProfit, 8_400_000n);
    assert.equal(reserves, undefined);
    assert.ok(planFor(purchase, inventory, { ...route, sold: ETHER / 2n }).action.bidAmount < ETHER);
  });

  it("does not bid beyond the user's limit or its own inventory, or for less than gas", () => {
    assert.deepEqual(answer({ ...sale, bought: 1_990n * USD }, inventory, route), { skip: "price" });
    assert.deepEqual(answer({ ...purchase, sold: ETHER }, inventory, route), { skip: "price" });
    assert.deepEqual(answer(sale, { ...inventory, source: { available: USD } }), { skip: "inventory" });
    assert.deepEqual(answer(sale, { ...route, value: 1n }), { skip: "gas" });
    assert.deepEqual(answer(sale), { skip: "no-quote" });
  });

  it("reads an order only from a call that is shown, between tokens that it trades", () => {
    const words = [WETH, ETHER, DOLLAR, 1_900n * USD].map((word) => BigInt(word).toString(16).padStart(64, "0"));
    const data = `0x887c463a${words.join("")}`;

    assert.deepEqual(readOrder({ data, bidToken: DOLLAR }, [WETH, DOLLAR]), sale);
    assert.deepEqual(readOrder({ data, bidToken: WETH }, [WETH, DOLLAR]), { ...sale, inverted: true });
    assert.deepEqual(readOrder({ data, bidToken: DOLLAR }, [WETH, OTHER]), { skip: "token" });
    assert.deepEqual(readOrder({ data: undefined, bidToken: DOLLAR }, [WETH, DOLLAR]), { skip: "no-intent" });
  });
});
