import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { MinimalModule__factory, OevModule__factory } from "../../typechain-types";
import { callFromForeignHook } from "../support/foreign-hook";
import { BID_TOKEN, BID_TOKENS, leftInEnvironment, withTokenBids } from "../support/token-bids";

const BID = 2_500_007n;
const [OLD_PRICE, NEW_PRICE] = [2_000n, 1_500n];
const ACCOUNTS = Array.from({ length: 9 }, (_, index) => ethers.dataSlice(ethers.id(`recipient ${index}`), 12));
const EIGHT = ACCOUNTS.slice(0, 8).map((account) => ({ account, share: 1_250 }));

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const feed = await atlas.deployPriceFeed({ price: OLD_PRICE });
  const report = feed.interface.encodeFunctionData("update", [NEW_PRICE]);
  const open = async (factory: OevModule__factory) => {
    const module = await atlas.deployModule(factory);
    await feed.setUpdater(module, true);
    await module.setOracleCall(feed, report.slice(0, 10), true);
    await module.setSigner(atlas.accounts.user, true);
    await module.setBundler(atlas.accounts.bundler, true);
    return { module, call: await module.update.populateTransaction(feed, report) };
  };
  const native = await open(new OevModule__factory());
  const inTokens = await open(new OevModule__factory(...withTokenBids("oev")));
  const [solver, stranger] = [await atlas.mockSolver(), (await ethers.getSigners())[3]];
  return { atlas, feed, ...native, inTokens, solver, stranger };
}

describe("the oev preset", () => {
  for (const { kind, net, place } of BID_TOKENS) {
    it(`owes eight recipients exactly what arrives of ${kind}`, async () => {
      const { atlas, inTokens, solver } = await loadFixture(deploy);
      const { module } = inTokens;
      await place();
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

  it("refuses a listed signer's call that is not an update", async () => {
    const { atlas, module, call, feed, solver } = await loadFixture(deploy);

    for (const other of [await module.split.populateTransaction(BID), { ...call, to: feed }]) {
      expect(await atlas.metacall({ module, call: other, solvers: [solver.bid(BID)] })).to.failIn("PreOps");
    }
  });

  it("leaves an update usable after a stranger has tried to bundle it", async () => {
    const { atlas, module, call, solver, stranger } = await loadFixture(deploy);
    const request = { module, call, solvers: [solver.bid(BID)], userOp: { nonce: 77n } };

    expect(await atlas.metacall({ ...request, bundler: stranger, auctioneer: stranger })).to.failIn("PreOps");
    expect(await atlas.metacall(request)).to.be.wonBy(solver);
  });

  it("lets an update be simulated before it has a bundler", async () => {
    const { atlas, module, call } = await loadFixture(deploy);
    const { userOp } = await atlas.buildBundle({ module, call });

    expect(await atlas.client.simulateUserOperation(userOp)).to.include({ success: true });
  });

  it("refuses bad recipients, and the bid token as an oracle", async () => {
    const { module, inTokens } = await loadFixture(deploy);
    const lists = [
      ["InvalidShares", EIGHT.slice(1)],
      ["TooManyRecipients", [...EIGHT, { account: ACCOUNTS[8], share: 0 }]],
      ["InvalidRecipient", [{ account: ethers.ZeroAddress, share: 10_000 }]],
      ["InvalidRecipient", [{ account: module, share: 10_000 }]],
    ] as const;

    for (const [error, list] of lists) {
      await expect(module.setRecipients([...list])).to.be.revertedWithCustomError(module, error);
    }
    const listing = inTokens.module.setOracleCall(BID_TOKEN, "0xa9059cbb", true);
    await expect(listing).to.be.revertedWithCustomError(module, "InvalidOracle");
  });

  it("lets only governance change the lists", async () => {
    const { module, stranger } = await loadFixture(deploy);
    const asStranger = module.connect(stranger);

    for (const change of [
      () => asStranger.setSigner(stranger, true),
      () => asStranger.setBundler(stranger, true),
      () => asStranger.setOracleCall(stranger, "0x12345678", true),
      () => asStranger.setRecipients(EIGHT),
    ]) {
      await expect(change()).to.be.revertedWithCustomError(module, "NotGovernance");
    }
  });
});
