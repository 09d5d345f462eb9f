import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { IExecutionEnvironment__factory, MinimalModule__factory } from "../../typechain-types";
import { BID_TOKEN, BID_TOKENS, leftInEnvironment, withTokenBids } from "../support/token-bids";

const BID = 2_500_000n;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new MinimalModule__factory(...withTokenBids("minimal")));
  const call = { to: ethers.Wallet.createRandom().address };
  return { atlas, module, call, solver: await atlas.mockSolver(), user: atlas.accounts.user };
}

describe("the minimal preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`pays the user all that arrives of ${kind}`, async () => {
      const { atlas, module, call, solver, user } = await loadFixture(deploy);
      await place();

      const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { pay: 2n * BID })] });

      expect(result).to.be.wonBy(solver);
      expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(net(net(2n * BID)));
      expect(await leftInEnvironment(atlas, module)).to.equal(0n);
    });
  }

  it("counts a bid as unpaid if the token's fee comes out of it", async () => {
    const { atlas, module, call, solver, user } = await loadFixture(deploy);
    await BID_TOKENS[2].place();

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.haveSolverOutcome(solver, "BidNotPaid");
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(0n);
  });

  it("leaves tokens from the user's call for the user to withdraw", async () => {
    const { atlas, module, user } = await loadFixture(deploy);
    const [token, environment] = [await atlas.deployToken(), await atlas.client.getEnvironment(user, module)];

    await atlas.metacall({ module, call: await token.mint.populateTransaction(environment, 7n) });
    await IExecutionEnvironment__factory.connect(environment, user).withdrawERC20(token, 7n);

    expect(await token.balanceOf(user)).to.equal(7n);
  });
});
