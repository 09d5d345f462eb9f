import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRejectedAs,
  assertRevertedWith,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { parseEther, slice, zeroAddress } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const OLD_PRICE = 2_000n * 10n ** 8n;
const NEW_PRICE = 1_500n * 10n ** 8n;

async function now(): Promise<bigint> {
  return BigInt(await networkHelpers.time.latest());
}

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  const module = await atlas.deployModule("OevModule");
  const [solver, greedy] = [await atlas.mockSolver(), await atlas.mockSolver()];
  const [protocol, operator] = [privateKeyToAddress(generatePrivateKey()), privateKeyToAddress(generatePrivateKey())];

  // Put your oracle here. It must accept updates from the module.
  const feed = await atlas.deployPriceFeed({ price: OLD_PRICE });
  await feed.write.setUpdater([module.address, true]);
  const { data: report } = populateCall(feed, "update", [NEW_PRICE]);

  await module.write.setOracleCall([feed.address, slice(report, 0, 4), true]);
  await module.write.setSigner([atlas.accounts.user.account.address, true]);
  await module.write.setBundler([atlas.accounts.bundler.account.address, true]);
  const recipients = [
    { account: protocol, share: 7_500 },
    { account: operator, share: 2_500 },
  ];
  await module.write.setRecipients([recipients]);

  const call = populateCall(module, "update", [feed.address, report, await now()]);
  const stranger = (await viem.getWalletClients())[3];
  const request = { module, call, solvers: [solver.bid(BID)] };
  return { atlas, module, request, solver, greedy, feed, report, call, protocol, operator, stranger };
}

describe("OevModule", () => {
  it("updates the price and splits the bid, to the last unit", async () => {
    const { atlas, module, solver, feed, call, protocol, operator } = await networkHelpers.loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID + 3n)] });
    await module.write.payOut([protocol]);
    await module.write.payOut([operator]);

    assertWonBy(result, solver);
    assert.equal(await feed.read.latestAnswer(), NEW_PRICE);
    assert.equal(await atlas.balanceOf(protocol, BID_TOKEN), (BID * 3n) / 4n + 3n);
    assert.equal(await atlas.balanceOf(operator, BID_TOKEN), BID / 4n);
  });

  it("passes over a higher bid that is not paid", async () => {
    const { atlas, module, solver, greedy, call } = await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(module, BID_TOKEN);

    const solvers = [greedy.bid(2n * BID, { fault: "underpay" }), solver.bid(BID)];
    const result = await atlas.metacall({ module, call, solvers });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(module, BID_TOKEN), before + BID);
  });

  // #if zeroSolvers && !requireFulfillment
  it("updates the price when nobody bids", async () => {
    const { atlas, module, feed, call } = await networkHelpers.loadFixture(deploy);

    assertUnsolved(await atlas.metacall({ module, call, solvers: [] }));
    assert.equal(await feed.read.latestAnswer(), NEW_PRICE);
  });
  // #else
  it("leaves the price as it was when nobody bids", async () => {
    const { atlas, module, feed, call } = await networkHelpers.loadFixture(deploy);

    assertRejectedAs(await atlas.metacall({ module, call, solvers: [] }), "NoSolverOp");
    assert.equal(await feed.read.latestAnswer(), OLD_PRICE);
  });
  // #endif

  it("updates the price although a recipient refuses payment", async () => {
    const { atlas, module, solver, feed, call } = await networkHelpers.loadFixture(deploy);
    // The feed accepts no native token.
    await module.write.setRecipients([[{ account: feed.address, share: 10_000 }]]);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] }), solver);
    assert.equal(await module.read.owed([feed.address]), BID);
  });

  it("refuses an unlisted signer or bundler", async () => {
    const { atlas, request, feed, stranger } = await networkHelpers.loadFixture(deploy);

    assertFailedIn(await atlas.metacall({ ...request, user: stranger }), "PreOps");
    assertFailedIn(await atlas.metacall({ ...request, bundler: stranger }), "PreOps");
    assert.equal(await feed.read.latestAnswer(), OLD_PRICE);
  });

  it("refuses an unlisted oracle", async () => {
    const { atlas, module, solver, report } = await networkHelpers.loadFixture(deploy);
    const other = await atlas.deployPriceFeed({ price: OLD_PRICE });
    await other.write.setUpdater([module.address, true]);

    const call = populateCall(module, "update", [other.address, report, await now()]);

    assertFailedIn(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] }), "UserOperation");
    assert.equal(await other.read.latestAnswer(), OLD_PRICE);
  });

  it("refuses an unlisted function of a listed oracle", async () => {
    const { atlas, module, solver, feed, stranger } = await networkHelpers.loadFixture(deploy);
    // As the owner, the module could make this call, so only its list stands in the way.
    await feed.write.transferOwnership([module.address]);

    const { data } = populateCall(feed, "setUpdater", [stranger.account.address, true]);
    const call = populateCall(module, "update", [feed.address, data, await now()]);

    assertFailedIn(await atlas.metacall({ module, call, solvers: [solver.bid(BID)] }), "UserOperation");
    assert.equal(await feed.read.isUpdater([stranger.account.address]), false);
  });

  it("refuses an update from outside a metacall", async () => {
    const { module, feed, report } = await networkHelpers.loadFixture(deploy);

    await assertRevertedWith(module.write.update([feed.address, report, await now()]), module, "NotOwnMetacall");
  });

  it("refuses a signer's call that is not an update of a named function", async () => {
    const { atlas, module, request, solver, feed, call } = await networkHelpers.loadFixture(deploy);
    // An empty call would reach the `receive` of this stand-in for an oracle.
    await module.write.setOracleCall([solver.address, "0x00000000", true]);
    const empty = populateCall(module, "update", [solver.address, "0x", await now()]);

    assertFailedIn(await atlas.metacall({ ...request, call: { ...call, to: feed } }), "PreOps");
    assertFailedIn(await atlas.metacall({ ...request, call: populateCall(module, "split", [0n]) }), "PreOps");
    assertFailedIn(await atlas.metacall({ ...request, call: empty }), "UserOperation");
  });

  it("does not put an old report over a price that came by another route", async () => {
    const { atlas, request, feed } = await networkHelpers.loadFixture(deploy);

    await feed.write.update([OLD_PRICE + 1n]);

    assertFailedIn(await atlas.metacall(request), "UserOperation");
    assert.equal(await feed.read.latestAnswer(), OLD_PRICE + 1n);
  });

  it("takes only reports whose times are recent and rising", async () => {
    const { atlas, module, request, solver, feed, report } = await networkHelpers.loadFixture(deploy);
    const start = await now();
    const old = populateCall(module, "update", [feed.address, report, start]);
    const soon = populateCall(module, "update", [feed.address, report, start + 1_020n]);
    const future = populateCall(module, "update", [feed.address, report, start + 2_000n]);
    await networkHelpers.time.increaseTo(start + 1_000n);

    assertFailedIn(await atlas.metacall({ ...request, call: old }), "UserOperation");
    assertFailedIn(await atlas.metacall({ ...request, call: future }), "UserOperation");
    assertWonBy(await atlas.metacall({ ...request, call: soon }), solver);
    assertFailedIn(await atlas.metacall({ ...request, call: soon }), "UserOperation");
  });

  it("refuses bad recipients, and the bid token as an oracle", async () => {
    const { module, protocol } = await networkHelpers.loadFixture(deploy);
    const all = { account: protocol, share: 10_000 };

    for (const { list, error } of [
      { list: [{ ...all, share: 9_999 }], error: "InvalidShares" },
      { list: [all, ...Array(8).fill({ ...all, share: 0 })], error: "TooManyRecipients" },
      { list: [{ ...all, account: zeroAddress }], error: "InvalidRecipient" },
      { list: [{ ...all, account: module.address }], error: "InvalidRecipient" },
    ] as const) {
      await assertRevertedWith(module.write.setRecipients([[...list]]), module, error);
    }
    const listing = module.write.setOracleCall([BID_TOKEN, "0xa9059cbb", true]);
    await assertRevertedWith(listing, module, "InvalidOracle");
    await assertRevertedWith(module.write.withdrawTo([zeroAddress]), module, "InvalidRecipient");
  });

  it("lets no stranger change a setting, book a bid or push a payment", async () => {
    const { module, protocol, stranger } = await networkHelpers.loadFixture(deploy);
    const asStranger = await viem.getContractAt("OevModule", module.address, { client: { wallet: stranger } });

    for (const attempt of [
      () => asStranger.write.setSigner([stranger.account.address, true]),
      () => asStranger.write.setBundler([stranger.account.address, true]),
      () => asStranger.write.setOracleCall([stranger.account.address, "0x12345678", true]),
      () => asStranger.write.setRecipients([[{ account: stranger.account.address, share: 10_000 }]]),
      () => asStranger.write.setMaxReportAge([1n]),
      () => asStranger.write.payOut([protocol]),
    ]) {
      await assertRevertedWith(attempt(), module, "NotGovernance");
    }
    await assertRevertedWith(asStranger.write.split([BID]), module, "NotOwnMetacall");
  });

  // #include module-guards
});
