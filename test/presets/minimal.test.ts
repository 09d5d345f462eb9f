import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { IExecutionEnvironment__factory, type MinimalModule, MinimalModule__factory } from "../../typechain-types";
import { BID_TOKEN, BID_TOKENS, deployWithTokenBids, leftInEnvironment } from "../support/token-bids";

const BID = 2_500_000n;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const module = await deployWithTokenBids<MinimalModule>(atlas, "minimal");
  const call = { to: ethers.Wallet.createRandom().address };
  return { atlas, module, call, solver: await atlas.mockSolver(), user: atlas.accounts.user };
}

describe("the minimal preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`pays the user all that arrives of ${kind}`, async () => {
      const { atlas, module, call, solver, user } = await loadFixture(deploy);
      await place(atlas);

      const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { pay: 2n * BID })] });

      expect(result).to.be.wonBy(solver);
      expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(net(net(2n * BID)));
      expect(await leftInEnvironment(atlas, module)).to.equal(0n);
    });
  }

  it("counts a bid as unpaid if the token's fee comes out of it", async () => {
    const { atlas, module, call, solver, user } = await loadFixture(deploy);
    await BID_TOKENS[2].place(atlas);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });

    expect(result).to.haveSolverOutcome(solver, "BidNotPaid");
    expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(0n);
  });

  it("warns a backend in a simulation of a value that it would pay, and keeps that value if it sends anyway", async () => {
    const { atlas, module, solver, user } = await loadFixture(deploy);
    const value = ethers.parseEther("50");
    const bundle = await atlas.buildBundle({ module, call: { to: user, value }, solvers: [solver.bid(1n)] });
    const before = await atlas.balanceOf(atlas.accounts.bundler);

    expect(await atlas.client.simulateMetacall(bundle)).to.include({ success: false });
    const { receipt } = await atlas.client.sendMetacall(bundle, { value });

    expect(await atlas.balanceOf(atlas.accounts.bundler)).to.equal(before - receipt.fee);
  });

  it("takes a deadline of exactly maxDeadlineBlocks ahead, and none beyond", async () => {
    const { atlas, module, call } = await loadFixture(deploy);
    const ahead = async (blocks: bigint) => {
      const deadline = BigInt(await ethers.provider.getBlockNumber()) + 1n + blocks;
      return atlas.metacall({ module, call, userOp: { deadline } });
    };

    expect(await ahead(151n)).to.failIn("PreOps");
    expect(await ahead(150n)).to.be.unsolved;
  });

  it("serves a user whose receive function burns all its gas", async () => {
    const { atlas, call, user } = await loadFixture(deploy);
    const module = await atlas.deployModule(new MinimalModule__factory());
    await user.sendTransaction({ to: await atlas.client.getEnvironment(user, module), value: 5n });
    await ethers.provider.send("hardhat_setCode", [user.address, "0xfe"]);

    expect(await atlas.metacall({ module, call })).to.be.unsolved;
    expect(await module.claimable(ethers.ZeroAddress, user)).to.equal(5n);
  });

  it("lets no user record a claim from its receive function, which runs inside the module's own hook", async () => {
    const { atlas, module, call, user } = await loadFixture(deploy);
    const { to, data } = await module.holdFor.populateTransaction(user, ethers.ZeroAddress, BID);
    // Copies the 100 bytes that follow its own 41 to memory, calls the module with them, and stops.
    const code = ethers.concat(["0x606460296000396000600060646000600073", to, "0x5af100", data]);
    await user.sendTransaction({ to: await atlas.client.getEnvironment(user, module), value: 5n });
    await ethers.provider.send("hardhat_setCode", [user.address, code]);
    const before = await atlas.balanceOf(user);

    await atlas.metacall({ module, call });

    expect(await atlas.balanceOf(user)).to.equal(before + 5n);
    expect(await module.claimable(ethers.ZeroAddress, user)).to.equal(0n);
  });

  it("takes its governance from the constructor, and obeys only the new one after a handover", async () => {
    const { atlas, user } = await loadFixture(deploy);
    const { governance } = atlas.accounts;
    const module = await new MinimalModule__factory(governance).deploy(atlas.addresses.atlas, user);
    await expect(module.pause()).to.be.revertedWithCustomError(module, "NotGovernance");

    await module.connect(user).transferGovernance(governance);
    await module.acceptGovernance();

    await expect(module.connect(user).pause()).to.be.revertedWithCustomError(module, "NotGovernance");
    await expect(module.pause()).to.emit(module, "Paused");
  });

  it("leaves tokens from the user's call for the user to withdraw", async () => {
    const { atlas, module, user } = await loadFixture(deploy);
    const [token, environment] = [await atlas.deployToken(), await atlas.client.getEnvironment(user, module)];

    await atlas.metacall({ module, call: await token.mint.populateTransaction(environment, 7n) });
    await IExecutionEnvironment__factory.connect(environment, user).withdrawERC20(token, 7n);

    expect(await token.balanceOf(user)).to.equal(7n);
  });
});
