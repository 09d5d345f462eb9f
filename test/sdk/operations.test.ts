import { setStorageAt } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, keccak256, parseEther, type Signer, toBeHex, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { type AtlasClient, connectAtlas, encodeCallConfig, type UserOperation } from "../../src/sdk";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import type { ProbeControl } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

describe("operations", () => {
  let atlas: AtlasFixture;
  let client: AtlasClient;
  let module: ProbeControl;
  before(async () => {
    atlas = await atlasFixture(ethers);
    client = atlas.client;
    module = await probeModule(atlas, ["zeroSolvers", "verifyCallChainHash"]);
  });
  const draft = (fields: object = {}) =>
    client.buildUserOperation({ from: atlas.accounts.user, module, call: IDLE_CALL, ...fields });

  async function send(userOp: UserOperation, auctioneer: Signer = atlas.accounts.governance) {
    const dAppOp = await client.buildDAppOperation({ userOp, solverOps: [], from: auctioneer });
    return client.sendMetacall({ userOp, solverOps: [], dAppOp: await client.signDAppOperation(dAppOp, auctioneer) });
  }

  describe("building", () => {
    it("takes limits and the bid token from the module, and the rest from the user operation", async () => {
      const bidToken = await atlas.weth.getAddress();
      const own = await probeModule(atlas, ["requirePreOps"], { bidToken, limits: [111_111, 222_222, 33] });
      const limits = { callConfig: 4, solverGasLimit: 111_111n, dappGasLimit: 222_222n, bundlerSurchargeRate: 33n };
      expect(await client.readModule(own)).to.deep.equal({ ...limits, address: own.target, bidToken });

      const userOp = await draft({
        module: own,
        deadline: 99,
        maxFeePerGas: 7,
        call: { ...IDLE_CALL, data: Uint8Array.of(1), value: 5 },
      });
      expect(userOp).to.include({
        ...limits,
        to: atlas.addresses.atlas,
        dapp: IDLE_CALL.to,
        data: "0x01",
        value: 5n,
        gas: 1_000_000n,
      });
      const shared = { control: own.target, deadline: 99n, userOpHash: client.hashUserOperation(userOp) };
      const solverOp = await client.buildSolverOperation({
        userOp,
        from: userOp.from,
        solver: IDLE_CALL.to,
        bidAmount: 3,
      });
      expect(solverOp).to.include({ ...shared, bidToken, gas: 111_111n, maxFeePerGas: 7n, bidAmount: 3n });
      const dAppOp = await client.buildDAppOperation({ userOp, solverOps: [solverOp], from: userOp.from });
      expect(dAppOp).to.include({ ...shared, nonce: 0n, bundler: ZeroAddress });
    });

    it("names the field that is wrong", async () => {
      const cases = {
        from: { from: "alice" },
        gas: { gas: -1 },
        deadline: { deadline: 1.5 },
        nonce: { nonce: 2n ** 256n },
        "call.to": { call: undefined },
        "call.data": { call: { ...IDLE_CALL, data: "0x1" } },
      };
      for (const [name, fields] of Object.entries(cases)) {
        expect(await refusal("INVALID_ARGUMENT", () => draft(fields))).to.contain(`${name} is not`);
      }
    });

    it("refuses what is not a module", async () => {
      for (const stranger of [IDLE_CALL.to, atlas.weth]) {
        await refusal("NOT_A_MODULE", () => draft({ module: stranger }));
        await refusal("NOT_A_MODULE", () => client.getEnvironment(atlas.accounts.user, stranger));
      }
    });

    it("predicts the environment", async () => {
      const user = Wallet.createRandom();
      const environment = await client.getEnvironment(user, module);
      expect(await ethers.provider.getCode(environment)).to.equal("0x");
      await send(await client.signUserOperation(await draft({ from: user }), user));
      expect(await ethers.provider.getCode(environment)).not.to.equal("0x");
    });
  });

  describe("signing", () => {
    it("works with a Wallet that has no provider, and with an account of the node", async () => {
      for (const user of [Wallet.createRandom(), atlas.accounts.user]) {
        const userOp = await draft({ from: user });
        expect((await send(await client.signUserOperation(userOp, user))).status).to.equal("unsolved");
        expect(userOp.signature).to.equal("0x");
      }
    });

    it("works for an ERC-1271 account, with its owner alone", async () => {
      const owner = Wallet.createRandom();
      const userOp = await draft({ from: await ethers.deployContract("ProbeWallet", [owner]) });
      expect((await send(await client.signUserOperation(userOp, atlas.accounts.user))).rejection).to.equal(
        "UserSignatureInvalid",
      );
      expect((await send(await client.signUserOperation(userOp, owner))).status).to.equal("unsolved");
    });

    it("refuses a signer that Atlas would refuse", async () => {
      const [userOp, stranger] = [await draft(), Wallet.createRandom()];
      const solverOp = await client.buildSolverOperation({
        userOp,
        from: userOp.from,
        solver: IDLE_CALL.to,
        bidAmount: 1,
      });
      const dAppOp = await client.buildDAppOperation({ userOp, solverOps: [], from: userOp.from });
      await refusal("WRONG_SIGNER", () => client.signUserOperation(userOp, stranger));
      await refusal("WRONG_SIGNER", () => client.signSolverOperation(solverOp, stranger));
      await refusal("WRONG_SIGNER", () => client.signDAppOperation(dAppOp, stranger));
    });
  });

  describe("nonces", () => {
    it("skips unordered nonces that are spent, across a word of the bitmap", async () => {
      const user = Wallet.createRandom();
      for (const nonce of [1, 255, 256])
        await send(await client.signUserOperation(await draft({ from: user, nonce }), user));
      const next = (after?: number) => client.nextUserNonce(user, [], after);
      expect([await next(), await next(2), await next(254)]).to.deep.equal([2n, 3n, 257n]);
    });

    it("finds the first free nonce after a run of spent ones of any length", async () => {
      const user = Wallet.createRandom();
      const { verification } = client.contracts;
      // Spending hundreds of nonces would take seconds, so the bitmap is written. Its slot is found by trial.
      const slotOf = (key: string | number, parent: string | number) =>
        keccak256(concat([key, parent].map((part) => toBeHex(part, 32))));
      const write = (slot: number, index: number, bits: bigint) =>
        setStorageAt(client.addresses.verification, slotOf(index, slotOf(user.address, slot)), bits);
      let slot = -1;
      do await write(++slot, 0, 1n);
      while (slot < 20 && (await verification.userNonSequentialNonceTrackers(user, 0)) === 0n);

      for (const free of [1, 2, 128, 255, 256, 257, 511, 512, 700]) {
        const spent = ((1n << 768n) - 2n) ^ (1n << BigInt(free));
        for (const index of [0, 1, 2]) await write(slot, index, BigInt.asUintN(256, spent >> BigInt(256 * index)));
        expect(await client.nextUserNonce(user, [])).to.equal(free);
        expect(await client.nextUserNonce(user, [], free)).to.equal(768);
      }
    });

    it("counts a user's sequential nonces, and refuses a replay", async () => {
      const [user, flags] = [Wallet.createRandom(), ["userNoncesSequential", "zeroSolvers"] as const];
      const userOp = await client.signUserOperation(
        await draft({ from: user, module: await probeModule(atlas, flags) }),
        user,
      );
      expect((await send(userOp)).status).to.equal("unsolved");
      expect((await send(userOp)).rejection).to.equal("UserNonceInvalid");
      const next = (after?: number) => client.nextUserNonce(user, encodeCallConfig(flags), after);
      expect([userOp.nonce, await next(), await next(1), await next(2)]).to.deep.equal([1n, 2n, 2n, 3n]);
    });

    it("counts an auctioneer's sequential nonces", async () => {
      const auctioneer = Wallet.createRandom();
      const open = await probeModule(atlas, ["dappNoncesSequential", "zeroSolvers", "unknownAuctioneer"]);
      for (const nonce of [1n, 2n]) {
        const result = await send(
          await client.signUserOperation(await draft({ module: open }), atlas.accounts.user),
          auctioneer,
        );
        expect([result.status, result.bundle.dAppOp.nonce]).to.deep.equal(["unsolved", nonce]);
      }
      expect(await client.nextDAppNonce(auctioneer)).to.equal(3n);
    });
  });

  describe("sortBids", () => {
    it("drops bids that cannot win, and orders the rest for the kind of auction", async () => {
      const [rich, poor] = [await atlas.mockSolver(), await atlas.mockSolver({ bond: parseEther("0.000000001") })];
      const solvers = [rich.bid(2n), poor.bid(9n), rich.bid(3n), rich.bid(8n, { fault: "expired" }), rich.bid(1n)];
      for (const [flags, order] of [
        [[], [2, 0, 4]],
        [["invertBidValue"], [4, 0, 2]],
      ] as const) {
        const request = { module: await probeModule(atlas, flags), call: IDLE_CALL, solvers, keepOrder: true };
        const { userOp, solverOps } = await atlas.buildBundle(request);
        expect(await client.sortBids(userOp, solverOps)).to.deep.equal(order.map((index) => solverOps[index]));
      }
    });

    it("needs the Sorter's address", async () => {
      const bare = await connectAtlas(ethers.provider, atlas.addresses.atlas);
      await refusal("SORTER_UNKNOWN", async () => bare.sortBids(await draft(), []));
    });
  });
});
