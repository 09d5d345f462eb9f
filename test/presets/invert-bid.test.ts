import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { InvertBidModule__factory } from "../../typechain-types";
import { behavesAsIntentPreset, BOUGHT, SOLD } from "../support/intent-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the invert-bid preset", () => {
  const deploy = behavesAsIntentPreset(new InvertBidModule__factory(), (solver, token, amount) =>
    solver.bid(SOLD, { deliver: { token, amount } }),
  );

  it("sells a token that rounds down", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const sold = await atlas.deployToken({ kind: "rounding" });
    await sold.mint(user, FUNDS);
    await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
    const solvers = [solver.bid(SOLD / 2n, { deliver: { token: tokens.plain, amount: BOUGHT } })];

    expect(await atlas.metacall({ module, call: await swap(sold, tokens.plain), solvers })).to.be.wonBy(solver);
    // The pull and the refund each lose a unit.
    expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD / 2n - 2n);
  });
});
