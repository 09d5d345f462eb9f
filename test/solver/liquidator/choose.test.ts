import { expect } from "chai";
import { chooseLiquidations } from "../../../src/solver";
import { COSTS, seededLiquidations } from "../../support/seeded-liquidations";

describe("chooseLiquidations", () => {
  it("earns 99% of what brute force finds, on seeded markets", () => {
    let [ours, best] = [0, 0];
    for (let seed = 0; seed < (process.env.FULL_TESTS === "1" ? 200 : 30); seed++) {
      const market = seededLiquidations(seed, 3);
      const [choice, found] = [market.choose(), market.bruteForce()];
      const net = "skip" in choice ? 0 : market.carryOut(choice).net;
      expect(net, `seed ${seed}`).to.be.at.least(0.9 * found);
      [ours, best] = [ours + Math.min(net, found), best + found];
    }
    expect(ours / best).to.be.above(0.99);
  });

  it("keeps within the gas limit, takes only what Aave allows, and quotes about what that earns", () => {
    for (let seed = 0; seed < 30; seed++) {
      const market = seededLiquidations(seed, 40);
      const choice = market.choose();
      if ("skip" in choice) throw new Error(`Seed ${seed} gave ${choice.skip}.`);
      const { profit, gas } = market.carryOut(choice);

      expect(choice.gas, `seed ${seed}`).to.be.within(gas, market.state.gasLimit);
      expect(Number(choice.profit) / profit, `seed ${seed}`).to.be.within(0.8, 1.02);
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
