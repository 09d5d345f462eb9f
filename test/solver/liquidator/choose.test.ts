import { expect } from "chai";
import { chooseLiquidations } from "../../../src/solver";
import { COSTS, seededLiquidations } from "../../support/seeded-liquidations";

describe("chooseLiquidations", () => {
  it("earns 99% of what brute force finds in nine of ten seeded markets, and a profit in all", () => {
    const count = process.env.FULL_TESTS === "1" ? 200 : 30;
    const shares = Array.from({ length: count }, (_, seed) => {
      const market = seededLiquidations(seed, 3);
      const [choice, best] = [market.choose(), market.bruteForce()];
      const net = "skip" in choice ? 0 : market.carryOut(choice).net;
      return best === 0 ? 1 : net / best;
    });

    expect(shares.filter((share) => share >= 0.99)).to.have.length.at.least(0.9 * count);
    expect(Math.min(...shares)).to.be.above(0);
  });

  it("keeps within the gas limit, takes only what Aave allows, and quotes about what that earns", () => {
    for (let seed = 0; seed < 30; seed++) {
      const market = seededLiquidations(seed, 40);
      const choice = market.choose();
      if ("skip" in choice) throw new Error(`Seed ${seed} gave ${choice.skip}.`);
      const { profit, gas } = market.carryOut(choice);

      expect(choice.gas, `seed ${seed}`).to.be.within(gas, market.state.gasLimit);
      expect(Number(choice.profit) / profit, `seed ${seed}`).to.be.within(0.97, 1.02);
    }
  });

  it("leaves alone the tokens that the bot does not trade, and pairs with no route", () => {
    const { state, auction } = seededLiquidations(0, 40);
    const choice = chooseLiquidations(auction, { ...state, route: () => undefined }, COSTS);

    expect(chooseLiquidations(auction, { ...state, tokens: new Set() }, COSTS)).to.include({ skip: "unprofitable" });
    // Some positions owe WETH against WETH, which needs no swap.
    if ("skip" in choice) throw new Error(choice.skip);
    expect(choice.batches).to.have.length(1);
    expect(choice.batches[0]).to.include({ collateral: state.weth, debt: state.weth, route: "0x" });
  });
});
