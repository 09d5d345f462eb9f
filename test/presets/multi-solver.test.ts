import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import {
  AtlasErrors__factory,
  AtlasEvents__factory,
  type MultiSolverModule,
  MultiSolverModule__factory,
  TokenOnlyAccount__factory,
} from "../../typechain-types";
import { callFromForeignHook } from "../support/foreign-hook";
import { BID_TOKEN, BID_TOKENS, deployWithTokenBids, leftInEnvironment } from "../support/token-bids";

const BID = 2_500_000n;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(new MultiSolverModule__factory());
  const inTokens = await deployWithTokenBids<MultiSolverModule>(atlas, "multi-solver");
  const call = { to: ethers.Wallet.createRandom().address };
  for (const each of [module, inTokens]) await each.setTarget(call.to, true);
  const [first, second] = [await atlas.mockSolver(), await atlas.mockSolver()];
  return { atlas, module, inTokens, call, first, second, user: atlas.accounts.user };
}

describe("the multi-solver preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`records and collects what two winners' bids bring in of ${kind}`, async () => {
      const { atlas, inTokens: module, call, first, second } = await loadFixture(deploy);
      await place(atlas);

      const solvers = [first.bid(2n, { pay: 2n * BID }), second.bid(1n, { pay: BID })];
      const result = await atlas.metacall({ module, call, solvers });
      await module.collect(call.to);

      const arrived = net(net(2n * BID) + net(BID));
      expect(result).to.be.wonBy(first, second);
      expect(await module.totalRevenue()).to.equal(arrived);
      expect(await atlas.balanceOf(call.to, BID_TOKEN)).to.equal(net(arrived));
      expect(await leftInEnvironment(atlas, module)).to.equal(0n);
    });
  }

  it("records revenue although Atlas reports no winner, and gives the environment's other ether to the user", async () => {
    const { atlas, module, first, user } = await loadFixture(deploy);
    const [to, before] = [await atlas.client.getEnvironment(user, module), await atlas.balanceOf(user)];
    await module.setTarget(to, true);
    await atlas.accounts.governance.sendTransaction({ to, value: 9n });

    const result = await atlas.metacall({ module, call: { to }, solvers: [first.bid(BID)] });

    const { refund, surcharge, bundler, hash } = result;
    await expect(hash)
      .to.emit(AtlasEvents__factory.connect(atlas.addresses.atlas, user), "MetacallResult")
      .withArgs(bundler, user, false, refund, surcharge);
    await expect(hash).to.emit(module, "RevenueRecorded").withArgs(user, BID);
    expect(await atlas.balanceOf(module)).to.equal(BID);
    expect(await atlas.balanceOf(user)).to.equal(before + 9n);
  });

  it("holds each solver to the reserve price, and charges one below it", async () => {
    const { atlas, module, call, first, second } = await loadFixture(deploy);
    await module.setReservePrice(BID);

    const result = await atlas.metacall({ module, call, solvers: [first.bid(BID), second.bid(BID - 1n)] });

    expect(result).to.haveSolverOutcome(second, "PreSolverFailed");
    expect(result.solvers[1].gasCharge).to.be.greaterThan(0n);
    expect(await module.totalRevenue()).to.equal(BID);
  });

  it("gives a bundler no free turn behind a bid that cannot run", async () => {
    const { atlas, module, user } = await loadFixture(deploy);
    const [app, batch] = [await atlas.deployToken(), await new TokenOnlyAccount__factory(user).deploy()];
    await module.setTarget(app, true);
    const call = await app.mint.populateTransaction(user, 7n);
    const { userOp } = await atlas.buildBundle({ module, call });
    const { client, accounts } = atlas;
    const solverOps = [await client.buildSolverOperation({ userOp, from: user, solver: batch, bidAmount: 0n })];
    const draft = await client.buildDAppOperation({ userOp, solverOps, from: accounts.governance });
    const dAppOp = await client.signDAppOperation(draft, accounts.governance);
    const metacall = await client.contracts.atlas.metacall.populateTransaction(userOp, solverOps, dAppOp, user);
    const backrun = await app.mint.populateTransaction(batch, 1n);
    const gas = { gasLimit: 6_000_000, gasPrice: userOp.maxFeePerGas };
    const both = () => batch.execute([metacall.to, backrun.to], [metacall.data, backrun.data], gas);

    await module.setReservePrice(1n);
    await expect(both()).to.be.revertedWithCustomError(AtlasErrors__factory.connect(metacall.to), "AllocateValueFail");
    await module.setReservePrice(0n);
    await both();

    expect([await app.balanceOf(user), await app.balanceOf(batch)]).to.deep.equal([7n, 1n]);
  });

  it("refuses revenue from another module's hook, the user's call and a solver", async () => {
    const { atlas, module, call, first } = await loadFixture(deploy);
    const booking = await module.recordRevenue.populateTransaction(BID);
    await module.setTarget(module, true);

    expect(await callFromForeignHook(atlas, module, booking)).to.equal("NotOwnMetacall");
    expect(await atlas.metacall({ module, call: booking, solvers: [first.bid(1n)] })).to.failIn("UserOperation");
    const result = await atlas.metacall({ module, call, solvers: [first.bid(1n, { calls: [booking] })] });
    expect(result).to.haveSolverOutcome(first, "SolverOpReverted");
    expect(await module.totalRevenue()).to.equal(0n);
  });
});
