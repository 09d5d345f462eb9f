import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { SwapIntentModule__factory } from "../../typechain-types";
import { behavesAsIntentPreset, BOUGHT, SOLD } from "../support/intent-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the swap-intent preset", () => {
  const deploy = behavesAsIntentPreset(new SwapIntentModule__factory(), (solver, token, amount) =>
    solver.bid(0n, { deliver: { token, amount } }),
  );

  it("sells a fee token at the solver's cost", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);

    await atlas.metacall({ module, call: await swap(tokens.fee, tokens.plain), solvers: [solver.bid(BOUGHT)] });

    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS - SOLD);
    expect(await tokens.fee.balanceOf(solver.address)).to.equal(SOLD - SOLD / 100n);
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS + BOUGHT);
  });
});
