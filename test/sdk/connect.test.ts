import { expect } from "chai";
import { AbiCoder, type Interface, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { AtlasErrors__factory } from "../../src/generated";
import { connectAtlas, deployAtlas } from "../../src/sdk";
import { KNOWN_DEPLOYMENTS } from "../../src/protocol/address-book";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

const word = (type: string, value: unknown) => AbiCoder.defaultAbiCoder().encode([type], [value]);

describe("deployAtlas and connectAtlas", () => {
  let atlas: AtlasFixture;
  let other: AtlasFixture;
  before(async () => {
    atlas = await atlasFixture(ethers);
    const l2GasCalculator = await ethers.deployContract("DearCalldata");
    other = await atlasFixture(ethers, {
      eip712Version: "1.6.3-rc",
      escrowDuration: 3,
      atlasSurchargeRate: 250,
      surchargeRecipient: IDLE_CALL.to,
      l2GasCalculator,
    });
  });
  const connect = (addresses?: Parameters<typeof connectAtlas>[1]) => connectAtlas(ethers.provider, addresses);

  describe("a runtime with other settings", () => {
    it("has them", async () => {
      const core = other.client.contracts.atlas;
      expect(await core.ESCROW_DURATION()).to.equal(3);
      expect(await core.getAtlasSurchargeRate()).to.equal(250);
      expect(await core.surchargeRecipient()).to.equal(IDLE_CALL.to);
    });

    it("gives its EIP-712 version and gas prices to a client that knows only its address", async () => {
      const client = await connectAtlas(other.accounts.bundler, other.addresses.atlas);
      expect(client.domain.version).to.equal("1.6.3-rc");
      const [module, solver] = [await probeModule(other, []), await other.mockSolver()];
      const bundle = await other.buildBundle({ module, call: IDLE_CALL, solvers: [solver.bid(1n)] });
      expect(client.hashUserOperation(bundle.userOp)).to.equal(
        await client.contracts.verification.getUserOperationHash(bundle.userOp),
      );

      const result = await client.sendMetacall(bundle);
      expect(result.status).to.equal("won");
      expect(result.gasLimit).to.equal(
        await client.contracts.simulator.estimateMetacallGasLimit(bundle.userOp, bundle.solverOps),
      );
      expect(result.gasLimit).to.be.above(await atlas.client.estimateGasLimit(bundle));
    });
  });

  it("refuses bad options before it sends anything", async () => {
    const { governance } = atlas.accounts;
    const nonce = await governance.getNonce();
    for (const options of [
      { escrowDuration: 0 },
      { atlasSurchargeRate: 2 ** 24 },
      { surchargeRecipient: "me" },
      { eip712Version: 1.6 },
      { eip712Version: "v".repeat(32) },
    ]) {
      await refusal("INVALID_ARGUMENT", () => deployAtlas(governance, options as never));
    }
    expect(await governance.getNonce()).to.equal(nonce);
    await refusal("SIGNER_REQUIRED", () => deployAtlas(ethers.provider as never));
  });

  it("finds the other contracts from Atlas's address, in any letter case", async () => {
    const { sorter, ...found } = atlas.addresses;
    const client = await connect(found.atlas.toLowerCase());
    expect(client.addresses).to.deep.equal(found);
    expect(client.domain).to.deep.equal({
      name: "AtlasVerification",
      version: "1.6",
      chainId: 31_337n,
      verifyingContract: found.verification,
    });
    expect(client.l2GasCalculator).to.equal(ZeroAddress);
    expect((await connect({ ...found, sorter })).addresses).to.deep.equal(atlas.addresses);
  });

  it("takes Atlas from a module", async () => {
    expect((await connect({ module: await probeModule(other, []) })).addresses.atlas).to.equal(other.addresses.atlas);
    await refusal("NOT_A_MODULE", () => connect({ module: atlas.weth }));
  });

  it("needs a connection, and an address on a chain that the book lacks", async () => {
    await refusal("INVALID_ARGUMENT", () => connectAtlas(Wallet.createRandom(), atlas.addresses));
    expect(await refusal("ATLAS_NOT_FOUND", connect)).to.contain("31337");
  });

  it("does not repeat a key that was passed as an address", async () => {
    const { privateKey } = Wallet.createRandom();
    expect(await refusal("INVALID_ARGUMENT", () => connect(privateKey))).not.to.contain(privateKey.slice(2));
  });

  it("says what it found in place of Atlas", async () => {
    const found = async (address: string) => refusal("NOT_ATLAS", () => connect(address));
    expect(await found(IDLE_CALL.to)).to.contain("no contract");
    expect(await found(await atlas.weth.getAddress())).to.contain(await atlas.weth.name());
    const { verification, simulator, sorter } = atlas.addresses;
    for (const address of [await (await probeModule(atlas, [])).getAddress(), verification, simulator, sorter]) {
      expect(await found(address)).to.contain(`Try ${atlas.addresses.atlas}`);
    }
    const front = await ethers.deployContract("CannedContract", [atlas.addresses.atlas]);
    expect(await found(await front.getAddress())).to.contain(`serves ${atlas.addresses.atlas}`);
  });

  it("refuses addresses from two deployments", async () => {
    for (const part of ["verification", "simulator", "sorter"] as const) {
      const mixed = { ...atlas.addresses, [part]: other.addresses[part] };
      expect(await refusal("ADDRESS_MISMATCH", () => connect(mixed))).to.contain(other.addresses[part]);
    }
    await refusal("ADDRESS_MISMATCH", () => connect({ ...atlas.addresses, sorter: atlas.addresses.verification }));
  });

  describe("an older release", () => {
    /** Today's Atlas, but for one function, which returns or reverts with `data`. */
    async function standIn(part: "atlas" | "verification", name: string, reverts: boolean, data = "0x") {
      const fronts = {
        atlas: await ethers.deployContract("CannedContract", [atlas.addresses.atlas]),
        verification: await ethers.deployContract("CannedContract", [atlas.addresses.verification]),
      };
      const can = (where: typeof part, method: string, fails: boolean, answer: string) =>
        fronts[where].can(
          (atlas.client.contracts[where].interface as Interface).getFunction(method)!.selector,
          fails,
          answer,
        );
      await can("atlas", "VERIFICATION", false, word("address", fronts.verification.target));
      await can("verification", "ATLAS", false, word("address", fronts.atlas.target));
      const address = await fronts.atlas.getAddress();
      // The stand-in passes as it is, so the one change is what gets it refused.
      await connect(address);
      await can(part, name, reverts, data);
      return refusal("ATLAS_TOO_OLD", () => connect(address));
    }

    it("is known by a shortfall() with one value", async () => {
      expect(await standIn("atlas", "shortfall", false, word("uint256", 0))).to.contain("before 1.5");
    });

    it("is known by another UserOperation", async () => {
      expect(await standIn("verification", "getUserOperationHash", true)).to.contain("getUserOperationHash");
    });

    it("is known by ignoring the 21st flag", async () => {
      const noSolverOp = AtlasErrors__factory.createInterface().encodeErrorResult("ValidCalls", [16]);
      expect(await standIn("atlas", "metacall", true, noSolverOp)).to.contain("20 flags");
    });
  });

  it("has one entry a chain in its address book, with sound checksums", () => {
    expect(new Set(KNOWN_DEPLOYMENTS.map(({ chainId }) => chainId)).size).to.equal(KNOWN_DEPLOYMENTS.length);
    for (const { atlas: core, verification, simulator, sorter } of KNOWN_DEPLOYMENTS) {
      for (const address of [core, verification, simulator, sorter])
        expect(ethers.getAddress(address)).to.equal(address);
    }
  });
});
