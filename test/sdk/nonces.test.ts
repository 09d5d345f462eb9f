import { mine, takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { type AddressLike, type Signer, Wallet } from "ethers";
import { ethers } from "hardhat";
import { RELEASES } from "../../src/protocol/releases";
import type { Flag, UserOperation } from "../../src/sdk";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { bundleOf, IDLE_CALL, probeModule } from "./probe-module";

let atlas: AtlasFixture;
const newModule = (...flags: Flag[]) => probeModule(atlas, ["zeroSolvers", ...flags]);
const build = (from: AddressLike, module: AddressLike, fields: object = {}) =>
  atlas.client.buildUserOperation({ from, module, call: IDLE_CALL, ...fields });

async function send(userOp: UserOperation, user: Signer) {
  const bundle = await bundleOf(atlas.client, userOp, user, atlas.accounts.governance);
  const { status, rejection } = await atlas.client.connect(atlas.accounts.bundler).sendMetacall(bundle);
  return rejection ?? status;
}

describe("the nonces of operations that are not yet sent", () => {
  before(async () => (atlas = await atlasFixture(ethers)));

  it("differ, also when built at once, for other modules and through connect(), and skip spent ones", async () => {
    const [user, one, other] = [Wallet.createRandom(), await newModule(), await newModule()];
    await atlas.metacall({ module: one, call: IDLE_CALL, user, userOp: { nonce: 3n } });
    const userOps = await Promise.all([one, other, one].map((module) => build(user, module)));
    userOps.push(
      await atlas.client.connect(ethers.provider).buildUserOperation({ from: user, module: one, call: IDLE_CALL }),
    );
    expect(userOps.map(({ nonce }) => nonce)).to.have.members([1n, 2n, 4n, 5n]);
    for (const userOp of userOps.toReversed()) expect(await send(userOp, user)).to.equal("unsolved");
  });

  it("are the chain's next under sequential nonces, unless they are queued", async () => {
    const [user, module] = [Wallet.createRandom(), await newModule("userNoncesSequential")];
    const [abandoned, first] = [await build(user, module), await build(user, module)];
    const queued = [await build(user, module, { nonce: "queued" }), await build(user, module, { nonce: "queued" })];
    expect([abandoned, first, ...queued].map(({ nonce }) => nonce)).to.deep.equal([1n, 1n, 2n, 3n]);
    for (const userOp of [first, ...queued]) expect(await send(userOp, user)).to.equal("unsolved");
  });

  it("come free when the operation expires", async () => {
    const [user, module] = [Wallet.createRandom(), await newModule()];
    await build(user, module, { deadline: (await ethers.provider.getBlockNumber()) + 2 });
    expect((await build(user, module)).nonce).to.equal(2n);
    await mine(2);
    expect((await build(user, module)).nonce).to.equal(1n);
  });

  it("start again after a revert to a snapshot", async () => {
    const [user, module] = [Wallet.createRandom(), await newModule()];
    const snapshot = await takeSnapshot();
    await send(await build(user, module), user);
    await build(user, module);
    await snapshot.restore();
    expect([(await build(user, module)).nonce, (await build(user, module)).nonce]).to.deep.equal([1n, 2n]);
  });
});

describe("cancelUserOperation", () => {
  const cancel = (userOp: UserOperation) => atlas.client.connect(atlas.accounts.user).cancelUserOperation(userOp);

  for (const options of [...RELEASES.map((release) => ({ release })), { like: "base" as const }]) {
    it(`spends either kind of nonce, also under reuseUserOp, on ${Object.values(options)[0]}`, async () => {
      atlas = await atlasFixture(ethers, options);
      const { user } = atlas.accounts;
      for (const flags of [[], ["reuseUserOp"], ["userNoncesSequential", "reuseUserOp"]] as Flag[][]) {
        const module = await newModule(...flags);
        const [userOp, next] = [await build(user, module), await build(user, module, { nonce: "queued" })];
        const { status, receipt } = await cancel(userOp);
        expect([status, receipt?.from]).to.deep.equal(["cancelled", user.address]);
        expect([await send(userOp, user), await send(next, user)]).to.deep.equal(["UserNonceInvalid", "unsolved"]);
      }
    });
  }

  it("sends nothing for a nonce that is spent, in any word of the bitmap", async () => {
    const { user } = atlas.accounts;
    const userOp = await build(user, await newModule(), { nonce: 2n ** 200n + 255n });
    expect((await cancel(userOp)).status).to.equal("cancelled");
    const sent = await user.getNonce();
    expect(await cancel(userOp)).to.deep.equal({ status: "already-spent" });
    expect(await user.getNonce()).to.equal(sent);
  });

  it("lets another account pay, for a user with no ether or an ERC-1271 account", async () => {
    const [owner, module] = [Wallet.createRandom(), await newModule()];
    const payer = atlas.client.connect(atlas.accounts.bundler);
    for (const from of [owner, await ethers.deployContract("ProbeWallet", [owner])]) {
      const userOp = await build(from, module);
      await refusal("WRONG_SIGNER", () => payer.cancelUserOperation(userOp));
      expect((await payer.cancelUserOperation(userOp, owner)).status).to.equal("cancelled");
      expect(await send(userOp, owner)).to.equal("UserNonceInvalid");
    }
  });

  it("refuses a sequential nonce that is not the next, another Atlas's operation, and a client that cannot send", async () => {
    const userOp = await build(atlas.accounts.user, await newModule("userNoncesSequential"));
    const later = { ...userOp, nonce: userOp.nonce + 1n };
    expect(await refusal("INVALID_ARGUMENT", () => cancel(later))).to.include(`from nonce ${userOp.nonce}`);
    await refusal("ADDRESS_MISMATCH", () => cancel({ ...userOp, to: IDLE_CALL.to }));
    await refusal("SIGNER_REQUIRED", () => atlas.client.connect(ethers.provider).cancelUserOperation(userOp));
  });
});
