import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { maxUint256, parseEther, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const APP_CUT = BID / 10n;
const FUNDS = parseEther("10");
const SOLD = parseEther("1");
const NO_DEADLINE = maxUint256;

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const { user } = atlas.accounts;
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const pool = await atlas.deployPool([sold, 100n * FUNDS], [bought, 200n * FUNDS]);
  const router = await atlas.deployRouter(pool);
  const module = await atlas.deployModule("ExPostModule", [router.address]);
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the router.
  await sold.write.mint([user.account.address, FUNDS]);
  await sold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });
  const path = [sold.address, bought.address];
  const [, quote] = await router.read.getAmountsOut([SOLD, path]);
  const call = populateCall(router, "swapExactTokensForTokens", [SOLD, quote, path, user.account.address, NO_DEADLINE]);
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, router, solver, rival, sold, bought, path, quote, call, user };
}

describe("ExPostModule", () => {
  it("swaps, and splits the winning bid between the user and the app", async () => {
    const { atlas, module, solver, sold, bought, quote, call, user } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);
    const revenue = await atlas.balanceOf(module, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    assertWonBy(result, solver);
    assert.equal(await sold.read.balanceOf([user.account.address]), FUNDS - SOLD);
    assert.equal(await bought.read.balanceOf([user.account.address]), quote);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before + BID - APP_CUT);
    assert.equal(await atlas.balanceOf(module, BID_TOKEN), revenue + APP_CUT);
  });

  // #include router-swaps

  // #include module-payouts

  // #include module-guards
});
