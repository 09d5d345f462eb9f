import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ExPostModule__factory } from "../../typechain-types";
import { behavesAsRouterPreset } from "../support/router-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the ex-post preset", () => {
  const deploy = behavesAsRouterPreset(new ExPostModule__factory());

  it("spends the nonce of a swap that slipped, and no tokens", async () => {
    const { atlas, module, tokens, user, sell } = await loadFixture(deploy);
    const bundle = await atlas.buildBundle({ module, call: await sell(undefined, 10_000n) });

    expect((await atlas.client.sendMetacall(bundle)).status).to.equal("failed");
    expect(await atlas.client.sendMetacall(bundle)).to.be.rejectedAs("UserNonceInvalid");
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("holds the auctioneer to the swap that the user signed, although the hash leaves it out", async () => {
    const { atlas, module, tokens, user, sell } = await loadFixture(deploy);
    const call = await sell(undefined, 9_000n);
    const bundle = await atlas.buildBundle({ module, call });
    const userOp = { ...bundle.userOp, data: (await sell()).data };

    expect(await atlas.metacall({ module, call: await sell(), userOp })).to.be.rejectedAs("UserSignatureInvalid");
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
    expect(await atlas.metacall({ module, call, userOp: bundle.userOp })).to.be.unsolved;
  });
});
