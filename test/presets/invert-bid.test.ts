import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { InvertBidModule__factory } from "../../typechain-types";
import { behavesAsIntentPreset, BOUGHT, SOLD } from "../support/intent-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the invert-bid preset", () => {
  const deploy = behavesAsIntentPreset(new InvertBidModule__factory(), (solver, token, amount) =>
    solver.bid(SOLD, { deliver: { token, amount } }),
  );

  it("refuses to sell a fee token, which would be taxed again on the refund", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const solvers = [solver.bid(1n, { deliver: { token: tokens.plain, amount: BOUGHT } })];

    const result = await atlas.metacall({ module, call: await swap(tokens.fee, tokens.plain), solvers });

    expect(result).to.failIn("UserOperation");
    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS);
  });
});
