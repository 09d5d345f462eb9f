import { expect } from "chai";
import { parseEther, ZeroAddress } from "ethers";
import { type Constraints, fixedPrices, type Intent, type Plan } from "../../src/solver";
import { ether, useEngines } from "../support/desk";
import { refusal } from "../support/refusal";

const USDC = "0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48";
const ODD = `0x${"ab".repeat(20)}`;
const upper = (address: string) => `0x${address.slice(2).toUpperCase()}`;
const usdc = (dollars: number, chainId = 1) => ({ chainId, token: USDC, amount: BigInt(dollars * 1e6) });
const odd = { chainId: 1, token: ODD, amount: 1n };
const prices = fixedPrices([
  { chainId: 1, token: ZeroAddress, decimals: 18, price: "2000" },
  { chainId: 1, token: USDC.toLowerCase(), decimals: 6, price: "1" },
  { chainId: 10, token: upper(USDC), decimals: 6, price: "1" },
]);

describe("Solver constraints", () => {
  const { run } = useEngines();

  /** Takes 100 dollars for 95 on another chain, and pays 2 in gas. */
  async function verdict(constraints: Constraints, fields: Partial<Intent> = {}, plan: Partial<Plan> = {}, own = {}) {
    const { offer } = await run(
      { send: false, prices, constraints },
      { simulate: async () => ({ prepared: undefined, costs: [ether(parseEther("0.001"))], funding: [] }) },
      () => ({ action: undefined, gains: [usdc(100)], costs: [usdc(95, 10)], ...plan }),
      { constraints: own },
    );
    const ending = await offer("a", { legs: [{ input: usdc(100), minOutput: usdc(95, 10) }], ...fields });
    return ending.cause ?? ending.quoted;
  }
  const PASSES = parseEther("3");

  it("holds the deadline", async () => {
    expect(await verdict({}, { deadline: Date.now() - 1 })).to.equal("expired");
    expect(await verdict({ deadline: 7_200_000 })).to.equal("deadline");
    expect(await verdict({ deadline: 1_000 })).to.equal(PASSES);
  });

  it("sends nothing for an intent that expires during its simulation", async () => {
    const simulate = async (intent: Intent) => ((intent.deadline = 1), { prepared: 0, costs: [], funding: [] });
    const { offer, venue } = await run({}, { simulate });
    expect((await offer("a")).cause).to.equal("expired");
    expect(venue.sent).to.deep.equal([]);
  });

  it("allows listed tokens only, by chain and in any letter case", async () => {
    const tokens = [1, 10].map((chainId) => ({ chainId, token: upper(USDC) }));
    expect(await verdict({ tokens })).to.equal(PASSES);
    expect(await verdict({ tokens: tokens.slice(0, 1) })).to.equal("tokens");
    expect(await verdict({ tokens }, {}, { gains: [odd] })).to.equal("tokens");
    expect(await verdict({ tokens: [] })).to.equal("tokens");
  });

  it("holds a plan to the sum of the minimum outputs", async () => {
    const legs = [{ input: usdc(100), minOutput: usdc(95, 10) }, { minOutput: usdc(1, 10) }];
    expect(await verdict({ minOutput: true })).to.equal(PASSES);
    expect(await verdict({ minOutput: true }, { legs })).to.equal("minOutput");
    expect(await verdict({ minOutput: true }, { legs }, { delivers: [usdc(96, 10)] })).to.equal(PASSES);
  });

  it("caps the notional, also of an intent without legs", async () => {
    expect(await verdict({ maxNotional: parseEther("100") })).to.equal(PASSES);
    expect(await verdict({ maxNotional: parseEther("100") - 1n })).to.equal("maxNotional");
    expect(await verdict({ maxNotional: parseEther("96") }, { legs: [] })).to.equal("maxNotional");
  });

  it("denies counterparties in any letter case", async () => {
    const denyCounterparties = [upper(ODD)];
    expect(await verdict({ denyCounterparties }, { counterparties: [USDC, ODD] })).to.equal("denyCounterparties");
    expect(await verdict({ denyCounterparties }, { counterparties: [USDC] })).to.equal(PASSES);
  });

  it("counts the venue's gas against the profit", async () => {
    expect(await verdict({ minProfit: PASSES })).to.equal(PASSES);
    expect(await verdict({ minProfit: PASSES + 1n })).to.equal("minProfit");
  });

  it("holds a plan that pays from our funds to a minProfit of zero, unless told not to", async () => {
    expect(await verdict({}, {}, { gains: [usdc(97)] })).to.equal(0n);
    expect(await verdict({}, {}, { gains: [usdc(96)] })).to.equal("minProfit");
    expect(await verdict({}, {}, { gains: [odd] })).to.equal("unpriced");
    expect(await verdict({}, {}, { gains: [odd], costs: [] })).to.equal(undefined);
    expect(await verdict({ minProfit: 1n }, {}, { gains: [odd] }, { minProfit: false })).to.equal(undefined);
  });

  it("needs no prices for a plan that loses none of any asset", async () => {
    const plan = ({ payload }: Intent) => ({
      action: undefined,
      gains: [ether(payload as bigint)],
      costs: [ether(5n)],
    });
    const { offer } = await run({}, {}, plan);
    expect(await offer("a", { payload: 6n })).to.include({ status: "won" });
    expect(await offer("b", { payload: 4n })).to.include({ status: "skipped", cause: "unpriced" });
  });

  it("never takes an unpriced asset as zero", async () => {
    expect(await verdict({ minProfit: 0n }, {}, { costs: [odd] })).to.equal("unpriced");
    expect(await verdict({ maxNotional: parseEther("1000") }, { legs: [{ minOutput: odd }] })).to.equal("unpriced");
    for (const price of ["0", "0.0", "1,5", "-1"])
      await refusal("INVALID_CONFIG", () => fixedPrices([{ ...odd, decimals: 6, price }]));
  });

  it("runs custom rules before the strategy and after the simulation", async () => {
    expect(await verdict({ custom: { early: { intent: () => "no" } } })).to.equal("early");
    const quote = async (_intent: Intent, { profit }: { profit?: bigint }) => (profit === PASSES ? "no" : undefined);
    expect(await verdict({ custom: { early: { intent: () => undefined }, late: { quote } } })).to.equal("late");
    expect(await verdict({ custom: { broken: { intent: () => Promise.reject() } } })).to.equal("constraints-error");
  });

  it("lets a venue override one rule and keep the others", async () => {
    const strict = { minProfit: parseEther("50") };
    expect(await verdict(strict, {}, {}, { minProfit: 0n })).to.equal(PASSES);
    expect(await verdict(strict, {}, {}, { minProfit: undefined, deadline: 1 })).to.equal("minProfit");
  });
});
