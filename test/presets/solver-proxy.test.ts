import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { ProxySolver__factory, Searcher__factory } from "../../typechain-types";
import { WHOLE_TOKENS } from "../support/solver-market";
import { fundedTokens, FUNDS } from "../support/swap-tokens";

const [PROCEEDS, BID] = [5_000n, 1_000n];

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { governance, user } = atlas.accounts;
  const tokens = await fundedTokens(atlas);
  const searcher = await new Searcher__factory(governance).deploy();
  const market = await searcher.MARKET();
  await governance.sendTransaction({ to: market, value: 2n * PROCEEDS });
  for (const token of Object.values(tokens)) await token.mint(market, PROCEEDS);
  const solver = await atlas.deploySolver(new ProxySolver__factory(), searcher);

  async function run(bidToken: AddressLike, earned: AddressLike, { amount = PROCEEDS, value = 0n } = {}) {
    const inner = await searcher.earn.populateTransaction(earned, amount);
    const data = await solver.contract.forward.populateTransaction(inner.data);
    const module = await atlas.mockModule({ bidToken });
    return atlas.metacall({ module, call: { to: user }, solvers: [solver.bid(BID, { data, value })] });
  }
  return { atlas, tokens, solver, user, run };
}

describe("the proxy solver preset", () => {
  for (const kind of WHOLE_TOKENS) {
    it(`bids in a ${kind} token that the searcher sends`, async () => {
      const { tokens, solver, user, run } = await loadFixture(deploy);

      expect(await run(tokens[kind], tokens[kind])).to.be.wonBy(solver);
      expect(await tokens[kind].balanceOf(user)).to.equal(FUNDS + BID);
      expect(await tokens[kind].balanceOf(solver)).to.equal(PROCEEDS - BID);
    });
  }

  it("cannot pay a bid in a fee token", async () => {
    const { tokens, solver, run } = await loadFixture(deploy);
    expect(await run(tokens.fee, tokens.fee)).to.haveSolverOutcome(solver, "BidNotPaid");
  });

  it("wraps native proceeds for a bid in WETH", async () => {
    const { atlas, solver, run } = await loadFixture(deploy);

    expect(await run(atlas.weth, ZeroAddress, { amount: PROCEEDS + 700n, value: 700n })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(solver)).to.equal(PROCEEDS - BID);
  });

  it("does not repay a loan that the searcher kept, although the bid was earned", async () => {
    const { atlas, tokens, solver, user, run } = await loadFixture(deploy);
    await user.sendTransaction({ to: solver, value: 700n });

    expect(await run(tokens.plain, tokens.plain, { value: 700n })).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await atlas.balanceOf(solver)).to.equal(700n);
  });
});
