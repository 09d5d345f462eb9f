import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { MinimalModule__factory, type OevModule, OevModule__factory } from "../../typechain-types";
import { callFromForeignHook } from "../support/foreign-hook";
import { BID_TOKEN, BID_TOKENS, deployWithTokenBids, leftInEnvironment } from "../support/token-bids";

const BID = 2_500_007n;
const [OLD_PRICE, NEW_PRICE] = [2_000n, 1_500n];
const ACCOUNTS = Array.from({ length: 8 }, (_, index) => ethers.dataSlice(ethers.id(`recipient ${index}`), 12));
const EIGHT = ACCOUNTS.map((account) => ({ account, share: 1_250 }));

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const feed = await atlas.deployPriceFeed({ price: OLD_PRICE });
  const report = feed.interface.encodeFunctionData("update", [NEW_PRICE]);
  const open = async (module: OevModule) => {
    await feed.setUpdater(module, true);
    await module.setOracleCall(feed, report.slice(0, 10), true);
    await module.setSigner(atlas.accounts.user, true);
    await module.setBundler(atlas.accounts.bundler, true);
    return { module, call: await module.update.populateTransaction(feed, report, await time.latest()) };
  };
  const native = await open(await atlas.deployModule(new OevModule__factory()));
  const inTokens = await open(await deployWithTokenBids(atlas, "oev"));
  const [solver, stranger] = [await atlas.mockSolver(), (await ethers.getSigners())[3]];
  return { atlas, feed, ...native, inTokens, solver, stranger };
}

describe("the oev preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`owes eight recipients exactly what arrives of ${kind}`, async () => {
      const { atlas, inTokens, solver } = await loadFixture(deploy);
      const { module } = inTokens;
      await place(atlas);
      await module.setRecipients(EIGHT);

      const result = await atlas.metacall({ ...inTokens, solvers: [solver.bid(1n, { pay: BID })] });
      for (const { account } of EIGHT) await module.payOut(account);

      const arrived = net(net(BID));
      expect(result).to.be.wonBy(solver);
      expect(await atlas.balanceOf(ACCOUNTS[0], BID_TOKEN)).to.equal(net(arrived / 8n + (arrived % 8n)));
      expect(await atlas.balanceOf(ACCOUNTS[7], BID_TOKEN)).to.equal(net(arrived / 8n));
      expect(await atlas.balanceOf(module, BID_TOKEN)).to.equal(0n);
      expect(await leftInEnvironment(atlas, module)).to.equal(0n);
    });
  }

  it("keeps the share of a recipient that refuses it, and pays the others once", async () => {
    const { atlas, module, call, feed, solver, stranger } = await loadFixture(deploy);
    await module.setRecipients([feed, stranger].map((account) => ({ account, share: 5_000 })));
    await atlas.metacall({ module, call, solvers: [solver.bid(100n)] });

    await expect(module.payOut(feed)).to.be.reverted;
    await expect(module.connect(stranger).withdrawTo(ACCOUNTS[0])).to.changeEtherBalance(ACCOUNTS[0], 50n);
    await expect(module.payOut(stranger)).to.changeEtherBalance(module, 0n);
    expect(await module.owed(feed)).to.equal(50n);
  });

  it("owes governance while there is no recipient, and keeps that debt afterwards", async () => {
    const { atlas, module, call, solver } = await loadFixture(deploy);

    await atlas.metacall({ module, call, solvers: [solver.bid(BID)] });
    await module.setRecipients(EIGHT);

    expect(await module.owed(atlas.accounts.governance)).to.equal(BID);
  });

  it("refuses another module's hook that books a bid, and its user's update", async () => {
    const { atlas, module, call, feed } = await loadFixture(deploy);
    const foreign = await atlas.deployModule(new MinimalModule__factory());

    const booking = await module.split.populateTransaction(BID);
    expect(await callFromForeignHook(atlas, module, booking)).to.equal("NotOwnMetacall");
    expect(await atlas.metacall({ module: foreign, call })).to.failIn("UserOperation");
    expect(await feed.latestAnswer()).to.equal(OLD_PRICE);
  });

  it("leaves an update usable after a stranger has tried to bundle it", async () => {
    const { atlas, module, call, solver, stranger } = await loadFixture(deploy);
    const request = { module, call, solvers: [solver.bid(BID)], userOp: { nonce: 77n } };

    expect(await atlas.metacall({ ...request, bundler: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall(request)).to.be.wonBy(solver);
  });

  it("lets an update be simulated before it has a bundler", async () => {
    const { atlas, module, call } = await loadFixture(deploy);
    const { userOp } = await atlas.buildBundle({ module, call });

    expect(await atlas.client.simulateUserOperation(userOp)).to.include({ success: true });
  });

  it("does not put a reverted report over a newer price, even inside its deadline", async () => {
    const { atlas, module, call, feed, solver } = await loadFixture(deploy);
    const first = await atlas.metacall({ module, call, solvers: [solver.bid(1n, { fault: "revert" })] });
    await feed.update(2_100n);

    const again = await atlas.metacall({ module, call, userOp: first.bundle.userOp, solvers: [solver.bid(1n)] });

    expect(first.reverted).to.equal(true);
    expect(await again.explain("plain")).to.include("ReportSuperseded");
    expect(await feed.latestAnswer()).to.equal(2_100n);
  });

  it("takes one report after another, and an older one once governance allows its age", async () => {
    const { atlas, module, call, feed, solver } = await loadFixture(deploy);
    const solvers = [solver.bid(1n)];
    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    const report = feed.interface.encodeFunctionData("update", [7n]);
    const next = await module.update.populateTransaction(feed, report, await time.latest());
    await time.increase(600);

    expect(await atlas.metacall({ module, call: next, solvers })).to.failIn("UserOperation");
    await module.setMaxReportAge(ethers.MaxUint256);
    expect(await atlas.metacall({ module, call: next, solvers })).to.be.wonBy(solver);
    expect(await feed.latestAnswer()).to.equal(7n);
  });

  it("lets no stranger push a token share to a recipient, which can still send it elsewhere", async () => {
    const { atlas, inTokens, solver, stranger } = await loadFixture(deploy);
    const [{ module }, { user }] = [inTokens, atlas.accounts];
    await module.setRecipients([{ account: user, share: 10_000 }]);
    await atlas.metacall({ ...inTokens, solvers: [solver.bid(100n)] });

    await expect(module.connect(stranger).payOut(user)).to.be.revertedWithCustomError(module, "NotGovernance");
    await module.connect(user).withdrawTo(ACCOUNTS[0]);

    expect(await atlas.balanceOf(ACCOUNTS[0], BID_TOKEN)).to.equal(100n);
  });
});
