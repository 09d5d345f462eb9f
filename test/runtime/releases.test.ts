import { expect } from "chai";
import { BrowserProvider, type Eip1193Provider, parseEther, ZeroAddress } from "ethers";
import hre, { ethers } from "hardhat";
import { type Release, RELEASES } from "../../src/protocol/releases";
import { chosenRelease } from "../../src/protocol/runtime-choice";
import { connectAtlas, deployAtlas, type DeployOptions } from "../../src/sdk";
import { planDeployment } from "../../src/core/deploy/plan";
import { atlasFixture } from "../../src/testing";
import { deployProbe } from "../support/probe";
import { refusal } from "../support/refusal";

const deploy = async (options?: DeployOptions) => deployAtlas((await ethers.getSigners())[0], options);

/** The worker's network, as a node that refuses the calls that `refuses` picks. */
function nodeThat(refuses: (params: Record<string, unknown>[]) => Error | undefined) {
  const request: Eip1193Provider["request"] = async ({ method, params }) => {
    const error = method === "eth_call" ? refuses(params as Record<string, unknown>[]) : undefined;
    if (error) throw error;
    return hre.network.provider.request({ method, params });
  };
  return new BrowserProvider({ request }, undefined, { cacheTimeout: -1 });
}

describe("releases", () => {
  const outer = process.env.ATLAS_RELEASE;
  beforeEach(() => delete process.env.ATLAS_RELEASE);
  after(() => (outer === undefined ? delete process.env.ATLAS_RELEASE : (process.env.ATLAS_RELEASE = outer)));

  describe("the choice of one", () => {
    it("is 1.6.3, with the domain of earlier versions, if none is named", async () => {
      const client = await deploy();
      expect([client.release, client.domain.version, client.releaseIsDefault]).to.deep.equal(["1.6.3", "1.6", true]);
      expect((await connectAtlas(ethers.provider, client.addresses)).release).to.equal("1.6.3");
    });

    it("is the environment's, then the call's, then the rollup's", async () => {
      expect(chosenRelease({ like: "base" })).to.equal("1.6.4");
      expect(chosenRelease({ like: "base", release: "1.6.3" })).to.equal("1.6.3");
      process.env.ATLAS_RELEASE = "";
      expect(chosenRelease({})).to.equal(undefined);
      process.env.ATLAS_RELEASE = "1.6.2\r";
      const client = await deploy({ release: "1.6.4" });
      expect([client.release, client.domain.version, client.releaseIsDefault]).to.deep.equal(["1.6.2", "1.6.2", false]);
    });

    it("needs no process", () => {
      const descriptor = Object.getOwnPropertyDescriptor(globalThis, "process")!;
      let chosen;
      try {
        Reflect.deleteProperty(globalThis, "process");
        chosen = chosenRelease({ release: "1.6.2" });
      } finally {
        Object.defineProperty(globalThis, "process", descriptor);
      }
      expect(chosen).to.equal("1.6.2");
    });

    it("is refused by name when it is unknown, even if it would be overridden", async () => {
      const plan = (options: object) => refusal("INVALID_ARGUMENT", () => planDeployment(ZeroAddress, 0, options));
      process.env.ATLAS_RELEASE = "1.6.4";
      for (const release of ["1.6", "latest", 164, null]) expect(await plan({ release })).to.match(/^release.*1.6.4/s);
      expect(await plan({ like: "optimism" })).to.match(/^like.*arbitrum/s);
      expect(await plan({ like: "base", l1Fee: -1 })).to.contain("l1Fee");
      expect(await plan({ l1Fee: 1 })).to.contain("Add like");
      expect(await plan({ like: "base", l1Fee: 1, l2GasCalculator: ZeroAddress })).to.contain("l2GasCalculator");
      process.env.ATLAS_RELEASE = "1.7";
      expect(await plan({})).to.contain("ATLAS_RELEASE");
    });
  });

  for (const [index, release] of RELEASES.entries()) {
    describe(release, () => {
      const misleading: Release = RELEASES[(index + 1) % RELEASES.length];

      it("is found from behaviour, whatever the domain says and with or without state overrides", async () => {
        const { addresses, domain } = await deploy({ release, eip712Version: misleading, like: "base" });
        expect(domain.version).to.equal(misleading);
        const noOverrides = nodeThat((params) => (params.length > 2 ? new Error("too many arguments") : undefined));
        for (const provider of [ethers.provider, noOverrides]) {
          expect((await connectAtlas(provider, addresses.atlas)).release).to.equal(release);
        }
      });

      it("is taken from the domain where the probe gives no answer", async () => {
        const { addresses } = await deploy({ release });
        const noProbe = nodeThat(([call]) => (call.to ? undefined : new Error("execution reverted")));
        expect((await connectAtlas(noProbe, addresses.atlas)).release).to.equal(release);
      });

      it(`${release === "1.6.2" ? "keeps" : "refunds"} the value of a rejected metacall`, async () => {
        const atlas = await atlasFixture(ethers, { release });
        const value = parseEther("1");
        const probe = await deployProbe(atlas, { flags: ["zeroSolvers"] });
        const { userOp, dAppOp } = await atlas.buildBundle({ ...probe, solvers: [], userOp: { deadline: 1 } });
        const core = atlas.client.contracts.atlas.connect(atlas.accounts.bundler);
        const sent = core.metacall(userOp, [], dAppOp, ZeroAddress, { value, gasLimit: 3_000_000 });
        await expect(sent).to.changeEtherBalance(core, release === "1.6.2" ? value : 0n);
        expect(await core.balanceOf(atlas.accounts.bundler)).to.equal(0);
      });
    });
  }
});
