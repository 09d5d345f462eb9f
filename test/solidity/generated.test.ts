// The presets' Solidity tests, as scaffolding writes them. PRESETS=oev,direct runs those, and FULL_TESTS=1 all.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { configFile } from "../../scripts/project";
import { isAtlasError } from "../../src/base/errors";
import { type Flag, FLAGS } from "../../src/protocol/flags";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { listPresets, type Preset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { type ModuleOptions, resolveSettings } from "../../src/scaffold/settings";
import { layoutOf, outsideProject } from "../support/outside-project";
import { unpackPackage } from "../support/packed";
import { emptyFolder } from "../support/scratch";
import { forgeIn } from "./foundry";

const FULL = process.env.FULL_TESTS === "1";
const ALL = [...listPresets("module"), ...listPresets("solver")].filter(({ tests }) => tests.includes("solidity"));
const CHOSEN = ALL.filter(({ name }) => FULL || (process.env.PRESETS ?? "oev,direct").split(",").includes(name));
const BID_TOKEN = `0x${"11".repeat(20)}`;

/** Flips each flag in turn that the preset lets be flipped beside the earlier ones. */
function flipAll(preset: Preset, flags: readonly Flag[]): ModuleOptions {
  const optionsOf = (flipped: Flag[]): ModuleOptions => ({
    with: flipped.filter((flag) => !preset.flags.includes(flag)).join(),
    without: flipped.filter((flag) => preset.flags.includes(flag)).join(),
  });
  const flipped: Flag[] = [];
  for (const flag of flags) {
    try {
      resolveSettings("Flipped", preset, optionsOf([...flipped, flag]));
      flipped.push(flag);
    } catch (error) {
      if (!isAtlasError(error)) throw error;
    }
  }
  return optionsOf(flipped);
}

/** Writes the chosen presets, and `Leaky`: a module that keeps the bid from its user, which its test must notice. */
function writePresets(layout: ProjectLayout, presets: Preset[]): void {
  for (const preset of presets) {
    const { files } = scaffold(layout, preset, { name: `My${preset.placeholder}`, tests: "solidity" });
    expect(files[1].text).to.include("function testFuzz_").and.include("function invariant_");
  }
  const [contract] = scaffold(layout, ALL[0], { name: "Leaky", tests: "solidity" }).files;
  writeFileSync(contract.path, contract.text.replace("_returnFunds(_user(), bidToken);", "bidToken;"));
}

function foundryLayout(): ProjectLayout {
  const root = emptyFolder();
  unpackPackage(root);
  // Only what forge needs without a network, and fewer runs. Scaffolding adds the rest.
  const config = '[profile.default]\noffline = true\nsolc = "./solc.cjs"\nfuzz = { seed = "0x1", runs = 32 }\n';
  writeFileSync(path.join(root, "foundry.toml"), config);
  return { ...layoutOf({ root }), sources: path.join(root, "src") };
}

describe("a generated Solidity test", () => {
  const LEAKS = ["invariant_theUserGetsEveryBid", "testFuzz_runsTheCallAndPaysTheBidToTheUser"];

  it("passes on forge with the packed package, and fails for a module that keeps the bid", async () => {
    const layout = foundryLayout();
    writePresets(layout, CHOSEN);
    const forge = forgeIn(layout.root);

    const sound = await forge(["--no-match-contract", "Leaky"]);
    expect(sound.passed, sound.output).to.equal(true);
    expect(sound.output).to.include(`Ran ${CHOSEN.length} test suite`);
    // Each invariant keeps to the runs that its comments set.
    expect([...new Set(sound.output.match(/runs: \d+, calls: \d+, reverts: \d+/g))]).to.deep.equal([
      "runs: 8, calls: 128, reverts: 0",
    ]);

    const { output } = await forge(["--match-contract", "Leaky"]);
    const failed = output.slice(output.indexOf("Failing tests:")).match(/\b(invariant|testFuzz|test)_\w+/g);
    expect([...new Set(failed)], output).to.have.members(LEAKS);
  });

  it("does the same on Hardhat 3", async () => {
    const solidity = { fuzz: { runs: 32 } };
    const config = configFile(3, { solidity: "0.8.28", atlas: { npmSolc: true }, test: { solidity } });
    const project = await outsideProject({ "hardhat.config.ts": config }, 3);
    writePresets(layoutOf(project, 3), FULL ? ALL : []);

    const { stdout, stderr } = await project.run("hardhat", "test", "solidity");

    const failed = [...stdout.matchAll(/^ +\d+\) (\w+Test#\w+)/gm)].map(([, name]) => name);
    expect(failed, stdout + stderr).to.have.members(LEAKS.map((name) => `LeakyTest#${name}`));
    expect(stdout).to.include("✔ invariant_eachAuctionMakesTheCallOnce() (runs: 8)");
  });

  for (const preset of CHOSEN.filter(({ kind }) => kind === "module")) {
    it(`passes on forge for ${preset.name} with other flags, a bid token and a name that AtlasTest has`, async () => {
      const layout = foundryLayout();
      const bidToken = preset.fixedBidToken ? undefined : BID_TOKEN;
      scaffold(layout, preset, { name: "Auction", tests: "solidity", bidToken, ...flipAll(preset, FLAGS) });
      if (FULL) {
        const { solver = 200_000, dapp = 100_000 } = preset.minGas ?? {};
        const limits = { solverGasLimit: String(solver), dappGasLimit: String(dapp) };
        scaffold(layout, preset, {
          name: "Tight",
          tests: "solidity",
          ...limits,
          ...flipAll(preset, FLAGS.toReversed()),
        });
      }

      const { passed, output } = await forgeIn(layout.root)();

      expect(passed, output).to.equal(true);
      expect(output).to.include("[PASS] invariant_");
    });
  }
});
