import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { BackrunModule__factory } from "../typechain-types";

const BID_TOKEN = ethers.ZeroAddress;
const BID = ethers.parseEther("0.01");
const APP_CUT = BID / 10n;
const FUNDS = ethers.parseEther("10");
const SOLD = ethers.parseEther("1");
const NO_DEADLINE = ethers.MaxUint256;

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const pool = await atlas.deployPool([sold, 100n * FUNDS], [bought, 200n * FUNDS]);
  const router = await atlas.deployRouter(pool);
  const module = await atlas.deployModule(new BackrunModule__factory(), router);
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the router.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const path = [sold, bought];
  const [, quote] = await router.getAmountsOut(SOLD, path);
  const call = await router.swapExactTokensForTokens.populateTransaction(SOLD, quote, path, user, NO_DEADLINE);
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, router, solver, rival, sold, bought, path, quote, call, user };
}

describe("BackrunModule", () => {
  it("swaps, and splits the winning bid between the user and the app", async () => {
    const { atlas, module, solver, sold, bought, quote, call, user } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);
    const revenue = await atlas.balanceOf(module, BID_TOKEN);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.be.wonBy(solver);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD);
    expect(await bought.balanceOf(user)).to.equal(quote);
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(before + BID - APP_CUT);
    expect(await atlas.balanceOf(module, BID_TOKEN)).to.equal(revenue + APP_CUT);
  });

  // #include router-swaps

  // #include module-payouts

  // #include module-guards
});
