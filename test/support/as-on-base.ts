import { readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { auctionOnFork, type Hardhat } from "../../scripts/main-job/auction";
import { configure } from "../../scripts/main-job/configure";
import { BASE, type LocalBase, startLocalBase } from "../../scripts/main-job/local-base";
import type { Major, Project } from "../../scripts/project";
import { findPreset, listPresets } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "./outside-project";

const FULL = process.env.FULL_TESTS === "1";

/** The main job from the packed package, on a fork of a chain that acts as Base. `sample` is what CI runs. */
export function describeMainJobOnBase(major: Major, sample: { presets: string[]; chainId?: number }): void {
  const presets = listPresets("module").filter(({ name }) => FULL || sample.presets.includes(name));

  describe(`the main job as on Base, on Hardhat ${major}`, () => {
    let base: LocalBase;
    let project: Project;
    const hardhat: Hardhat = async (...args) => succeeded(await project.run("hardhat", ...args)).stdout;

    before(async () => {
      [base, project] = await Promise.all([startLocalBase(), outsideProject({}, major)]);
      await configure(project, base);
      const layout = layoutOf(project, major);
      for (const preset of presets) scaffold(layout, preset, { name: `My${preset.placeholder}` });
      scaffold(layout, findPreset("solver", "arbitrage"), { name: "Searcher", bot: true });
    });
    after(() => base.stop());

    for (const { name, placeholder, contract } of presets) {
      it(`deploys and enables ${name} with --fork`, async () => {
        const args = contract.includes("address router") ? [base.exchange.router] : [];
        const printed = await hardhat("atlas:deploy", `My${placeholder}`, ...args, "--fork", base.url, "--json");
        expect(JSON.parse(printed)).to.deep.include({ enabled: true, atlas: base.atlas });
      });
    }

    for (const chainId of FULL ? [BASE, undefined] : [sample.chainId]) {
      it(`passes the generated tests on the fork, ${chainId ? "with" : "without"} chainId`, async function () {
        this.timeout(this.timeout() * (FULL ? 3 : 1));
        const head = await base.head();
        await configure(project, base, { fork: { chainId } });
        const tests = readdirSync(path.join(project.root, "test")).filter((file) => file.startsWith("My"));

        const { stdout, stderr } = succeeded(
          await project.run("hardhat", "test", ...tests.map((file) => path.join("test", file))),
        );

        for (const { placeholder } of presets) expect(stdout).to.include(`My${placeholder}`);
        // The fixture warns when it finds no Atlas on a fork, and deploys its own.
        expect(stderr).not.to.include("AtlasWarning");
        expect(await base.head()).to.equal(head);
      });
    }

    it("lets a scaffolded bot win an auction there, and explains it", async () => {
      const explained = await auctionOnFork(project, base, { module: "MyBackrunModule", solver: "Searcher" }, hardhat);
      expect(explained)
        .to.match(/^Won by solver 1, Searcher/m)
        .and.include("MyBackrunModule");
    });
  });
}
