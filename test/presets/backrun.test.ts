import { expect } from "chai";
import { MaxUint256 } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { type BackrunModule, BackrunModule__factory } from "../../typechain-types";
import { behavesAsRouterPreset } from "../support/router-preset";
import { fundedTokens, FUNDS } from "../support/swap-tokens";
import { BID_TOKEN, deployWithTokenBids, leftInEnvironment } from "../support/token-bids";

describe("the backrun preset", () => {
  behavesAsRouterPreset(new BackrunModule__factory());

  it("swaps for a user whom the bid token blocks, and keeps the rebate from governance", async () => {
    const atlas = await atlasFixture(ethers);
    const { user, governance } = atlas.accounts;
    const { plain, sixDecimal } = await fundedTokens(atlas);
    const router = await atlas.deployRouter(await atlas.deployPool([plain, FUNDS], [sixDecimal, FUNDS]));
    const module = await deployWithTokenBids<BackrunModule>(atlas, "backrun", router);
    const bidToken = await atlas.deployToken({ kind: "blocklist", at: BID_TOKEN });
    const solver = await atlas.mockSolver();
    const call = await router.swapExactTokensForTokens.populateTransaction(
      9n,
      1n,
      [plain, sixDecimal],
      user,
      MaxUint256,
    );
    await bidToken.setBlocked(user, true);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(100n)] })).to.be.wonBy(solver);
    await module.collectRevenue(bidToken, governance);
    expect([await bidToken.balanceOf(governance), await module.claimable(bidToken, user)]).to.deep.equal([10n, 90n]);

    await bidToken.setBlocked(module, true);
    expect(await atlas.metacall({ module, call, solvers: [solver.bid(100n)] })).to.be.wonBy(solver);
    expect(await leftInEnvironment(atlas, module)).to.equal(100n);
  });
});
