import { expect } from "chai";
import { parseEther, type Signer } from "ethers";
import { ethers } from "hardhat";
import { type AtlasClient, deployAtlas, type DeployOptions, type Flag } from "../../src/sdk";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { ProbeControl__factory } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { bundleOf, IDLE_CALL, probeArguments, probeModule } from "./probe-module";
import { forgetWarnings, warningsOf } from "./warnings-of";

describe("sendMetacall's safeguards", () => {
  let atlas: AtlasFixture;
  let client: AtlasClient;
  const chosen = process.env.ATLAS_RELEASE;
  before(async () => {
    delete process.env.ATLAS_RELEASE;
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    client = atlas.client.connect(atlas.accounts.bundler);
  });
  beforeEach(forgetWarnings);
  after(() => chosen && (process.env.ATLAS_RELEASE = chosen));

  describe("a value", () => {
    const value = parseEther("50");
    const paying = async (user?: Signer) =>
      atlas.buildBundle({ module: await probeModule(atlas, ["zeroSolvers"]), call: { ...IDLE_CALL, value }, user });

    it("is warned of when it is another account's, and the bundler was not told", async () => {
      const bundle = await paying();
      const [warning, ...others] = await warningsOf(() => client.sendMetacall(bundle));
      expect(warning).to.include("50").and.include("maxValue").and.include(bundle.userOp.from);
      expect(others).to.deep.equal([]);
    });

    it("is sent in silence if it is allowed, or the bundler's own", async () => {
      const warnings = await warningsOf(async () => {
        expect(await client.sendMetacall(await paying(), { maxValue: value })).to.include({ value });
        await client.sendMetacall(await paying(), { value });
        await client.sendMetacall(await paying(atlas.accounts.bundler));
      });
      expect(warnings).to.deep.equal([]);
    });

    it("is refused above maxValue, also when that is misspelt, and nothing is sent", async () => {
      const [bundle, nonce] = [await paying(), await atlas.accounts.bundler.getNonce()];
      for (const options of [{ maxValue: 0n }, { maxValue: String(value - 1n) }, { value, maxValue: 0 }]) {
        expect(await refusal("LIMIT_EXCEEDED", () => client.sendMetacall(bundle, options))).to.include("maxValue");
      }
      await refusal("INVALID_ARGUMENT", () => client.sendMetacall(bundle, { max_value: 0n } as never));
      expect(await atlas.accounts.bundler.getNonce()).to.equal(nonce);
    });
  });

  it("warns above 16 bids, in an ordered auction only", async () => {
    const solver = await atlas.mockSolver();
    const warningsAt = async (count: number, flags: Flag[] = []) => {
      const solvers = Array.from({ length: count }, () => solver.bid(1n, { gas: 100_000n }));
      const bundle = await atlas.buildBundle({ module: await probeModule(atlas, flags), call: IDLE_CALL, solvers });
      return warningsOf(() => client.sendMetacall(bundle));
    };
    expect(await warningsAt(16)).to.deep.equal([]);
    expect(await warningsAt(17, ["multipleSuccessfulSolvers"])).to.deep.equal([]);
    expect((await warningsAt(17)).join()).to.include("17 bids");
  });

  describe("by release", () => {
    /** A new runtime, and a way to send a metacall whose user is its own auctioneer and bundler. */
    async function runtime(options?: DeployOptions) {
      const { governance, user } = atlas.accounts;
      const own = await deployAtlas(governance, options);
      return async (flags: Flag[], { value = 0n, sender = user } = {}) => {
        const args = probeArguments(await atlas.weth.getAddress(), ["zeroSolvers", ...flags]);
        const module = await new ProbeControl__factory(governance).deploy(own.addresses.atlas, ...args);
        await own.contracts.verification.initializeGovernance(module);
        const userOp = await own.buildUserOperation({ from: sender, module, call: { ...IDLE_CALL, value } });
        const bundle = await bundleOf(own, userOp, sender);
        let ending: string | undefined;
        const warnings = await warningsOf(async () => {
          const { status, rejection } = await own.connect(sender).sendMetacall(bundle);
          ending = rejection ?? status;
        });
        return { ending, warnings };
      };
    }

    it("warns once of a metacall that 1.6.4 would reject, if no release was named", async () => {
      const send = await runtime();
      const silent = { ending: "unsolved", warnings: [] };
      expect(await send(["unknownAuctioneer"])).to.deep.equal(silent);
      expect(await send([], { sender: atlas.accounts.governance })).to.deep.equal(silent);
      const { ending, warnings } = await send([]);
      expect([ending, warnings.length]).to.deep.equal(["unsolved", 1]);
      expect(warnings[0]).to.include("1.6.4");
      expect(await send([])).to.deep.equal(silent);
    });

    it("names that rejection on 1.6.4, and passes it in silence on a named 1.6.3", async () => {
      expect(await (await runtime({ release: "1.6.4" }))([])).to.deep.equal({ ending: "DAppNotEnabled", warnings: [] });
      const send = await runtime({ release: "1.6.3" });
      expect(await send([], { value: 1n })).to.deep.equal({ ending: "unsolved", warnings: [] });
    });

    it("warns before it sends a value on 1.6.2", async () => {
      const send = await runtime({ release: "1.6.2" });
      expect((await send([])).warnings).to.deep.equal([]);
      expect((await send([], { value: 1n })).warnings.join()).to.include("1.6.2");
    });
  });
});
