import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { ExPostModule__factory } from "../../typechain-types";
import { behavesAsRouterPreset } from "../support/router-preset";
import { FUNDS } from "../support/swap-tokens";

describe("the ex-post preset", () => {
  const deploy = behavesAsRouterPreset(new ExPostModule__factory());

  it("lets no stranger spend the user's nonce with a bundle that is rejected", async () => {
    const { atlas, module, sell } = await loadFixture(deploy);
    const stranger = (await ethers.getSigners())[5];
    const bundle = await atlas.buildBundle({ module, call: await sell() });
    const dAppOp = { ...bundle.dAppOp, from: stranger.address, callChainHash: ethers.ZeroHash, signature: "0x" };

    const attempt = await atlas.client.connect(stranger).sendMetacall({ ...bundle, dAppOp });

    expect(attempt).to.be.rejectedAs("InvalidCallChainHash");
    expect(await atlas.client.sendMetacall(bundle)).to.be.unsolved;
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
