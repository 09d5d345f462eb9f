import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { BackrunModule__factory } from "../../typechain-types";
import { behavesAsRouterPreset } from "../support/router-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the backrun preset", () => {
  const deploy = behavesAsRouterPreset(new BackrunModule__factory());

  it("leaves a swap that slipped to be sent again", async () => {
    const { atlas, module, tokens, user, sell } = await loadFixture(deploy);
    const bundle = await atlas.buildBundle({ module, call: await sell(undefined, 10_000n) });

    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await atlas.client.sendMetacall(bundle)).to.failIn("UserOperation");
    }
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });
});
