import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { type GasSponsorModule, GasSponsorModule__factory } from "../../typechain-types";
import { callFromForeignHook } from "../support/foreign-hook";
import { BID_TOKEN, BID_TOKENS, deployWithTokenBids, leftInEnvironment } from "../support/token-bids";

const BID = 2_500_000n;
const BUDGET = ethers.parseEther("1");
const [GAS_PER_CALL, PRICE_CAP] = [200_000n, ethers.parseUnits("100", "gwei")];
const PAYMENT = GAS_PER_CALL * PRICE_CAP;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const { governance, user, bundler } = atlas.accounts;
  const open = async (module: GasSponsorModule) => {
    await governance.sendTransaction({ to: module, value: BUDGET });
    await module.setRate(GAS_PER_CALL, PRICE_CAP);
    await module.setBundler(bundler, true);
    await module.setAllowance(user, BUDGET);
    return module;
  };
  const module = await open(await atlas.deployModule(new GasSponsorModule__factory()));
  const inTokens = await open(await deployWithTokenBids(atlas, "gas-sponsor"));
  const request = { module, call: { to: ethers.Wallet.createRandom().address }, gasPrice: PRICE_CAP };
  return { atlas, module, inTokens, request, solver: await atlas.mockSolver(), user };
}

describe("the gas-sponsor preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`pays the user a bid in ${kind}, and spends nothing`, async () => {
      const { atlas, inTokens: module, request, solver, user } = await loadFixture(deploy);
      await place(atlas);

      const result = await atlas.metacall({ ...request, module, solvers: [solver.bid(1n, { pay: BID })] });

      expect(result).to.be.wonBy(solver);
      expect(await atlas.balanceOf(user, BID_TOKEN)).to.equal(net(net(BID)));
      expect(await leftInEnvironment(atlas, module)).to.equal(0n);
      expect(await atlas.balanceOf(module)).to.equal(BUDGET);
    });
  }

  it("has the winner pay the whole refund, even if the environment holds native tokens", async () => {
    const { atlas, module, request, solver, user } = await loadFixture(deploy);
    const to = await atlas.client.getEnvironment(user, module);
    await atlas.accounts.governance.sendTransaction({ to, value: PAYMENT });

    const { winners, refund, surcharge } = await atlas.metacall({ ...request, solvers: [solver.bid(BID)] });

    expect(winners[0].gasCharge).to.equal(refund + surcharge);
    expect(await module.allowance(user)).to.equal(BUDGET);
  });

  it("pays at the real gas price when that is below the cap, on the least dApp gas", async () => {
    const { atlas, inTokens: module, request, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ ...request, module, gasPrice: PRICE_CAP / 4n });

    expect(result.refund).to.equal(PAYMENT / 4n);
    expect(await module.allowance(user)).to.equal(BUDGET - PAYMENT / 4n);
  });

  it("pays when every solver fails", async () => {
    const { atlas, module, request, solver } = await loadFixture(deploy);

    const result = await atlas.metacall({ ...request, solvers: [solver.bid(BID, { fault: "keepLoan" })] });

    expect(result).to.be.unsolved;
    expect(result.refund + result.surcharge).to.equal(PAYMENT + result.solvers[0].gasCharge);
    expect(await atlas.balanceOf(module)).to.equal(BUDGET - PAYMENT);
  });

  for (const limit of ["allowance", "budget"]) {
    it(`spends the last of the ${limit}, but warns in a simulation when it is one wei short`, async () => {
      const { atlas, module, request, user } = await loadFixture(deploy);
      const { userOp } = await atlas.buildBundle(request);
      if (limit === "allowance") await module.setAllowance(user, 2n * PAYMENT - 1n);
      else await module.withdraw(user, BUDGET - 2n * PAYMENT + 1n);

      expect(await atlas.client.simulateUserOperation(userOp)).to.include({ success: true });
      await atlas.metacall(request);
      expect(await atlas.client.simulateUserOperation(userOp)).to.include({ success: false });
      expect(await atlas.metacall(request)).to.failIn("PreOps");

      if (limit === "allowance") await module.setAllowance(user, PAYMENT);
      else await user.sendTransaction({ to: module, value: 1n });
      expect((await atlas.metacall(request)).refund).to.equal(PAYMENT);
    });
  }

  it("refuses a draw from another module's hook, for a user with an allowance", async () => {
    const { atlas, module } = await loadFixture(deploy);

    const draw = await module.drawGas.populateTransaction();

    expect(await callFromForeignHook(atlas, module, draw)).to.equal("NotOwnMetacall");
    expect(await atlas.balanceOf(module)).to.equal(BUDGET);
  });
});
