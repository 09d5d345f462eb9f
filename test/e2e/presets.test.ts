import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Outcome, Project } from "../../scripts/project";
import { findPreset, listPresets, type Preset } from "../../src/scaffold/presets";
import { scaffold, type ScaffoldRequest } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "../support/outside-project";

const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";

// test/presets/generated.test.ts runs every preset in process.
const SAMPLE = ["ExPostModule", "DirectSolver", "LiquidationSolver"];
const isTried = ({ placeholder }: Preset) => process.env.FULL_TESTS === "1" || SAMPLE.includes(placeholder);

/** Changes that each send a generated test down another branch. */
const VARIANTS: [preset: string, Omit<ScaffoldRequest, "name">][] = [
  [
    "minimal",
    { with: "exPostBids,requirePreOps,requirePreSolver,requirePostSolver", without: "zeroSolvers,reuseUserOp" },
  ],
  ["backrun", { with: "requireFulfillment,trustedOpHash", bidToken: USDC }],
  ["oev", { with: "userNoncesSequential,checkMetacallGasLimit", bidToken: USDC, dappGasLimit: "700000" }],
  ["swap-intent", { without: "requireFulfillment", solverGasLimit: "600000", bundlerSurcharge: "5%" }],
];

const passes = ({ stdout }: Outcome) => Number(/(\d+) passing/.exec(stdout)?.[1]);
const testsIn = (folder: string) =>
  readdirSync(folder).flatMap((file) => readFileSync(path.join(folder, file), "utf8").match(/^\s*it\(/gm) ?? []).length;

describe("presets that do without Cancun, side by side in one outside project", () => {
  let project: Project;
  let tested: Outcome;

  before(async () => {
    project = await outsideProject();
    // In process, as a Hardhat process for each would take minutes. The test below goes through the command line.
    const layout = layoutOf(project);
    for (const preset of [...listPresets("module"), ...listPresets("solver")].filter(isTried)) {
      if (!preset.cancun) scaffold(layout, preset, { name: `My${preset.placeholder}` });
    }
    for (const [index, [preset, options]] of VARIANTS.entries()) {
      scaffold(layout, findPreset("module", preset), { name: `Variant${index}`, ...options });
    }
    tested = await project.run("hardhat", "test");
  });

  it("compile without a warning", () => {
    expect(tested.stdout).to.include("Compiled");
    expect(tested.stdout + tested.stderr).not.to.match(/warning/i);
  });

  it("pass their tests", () => {
    expect(passes(succeeded(tested))).to.equal(testsIn(path.join(project.root, "test")));
  });

  it("type-check", async () => {
    succeeded(await project.run("tsc", "--noEmit"));
  });
});

describe("the objective module in an outside project", () => {
  let project: Project;
  const hardhat = async (...args: string[]) => succeeded(await project.run("hardhat", ...args));
  const configure = (from: string, to: string) => {
    const file = path.join(project.root, "hardhat.config.ts");
    writeFileSync(file, readFileSync(file, "utf8").replace(from, to));
  };

  before(async () => {
    project = await outsideProject();
    const { stdout } = await hardhat("atlas:new-module", "Planner", "--preset", "objective");
    configure('solidity: "0.8.28"', /set (solidity: .*)\.$/m.exec(stdout)![1]);
  });

  it("passes its tests, the type check and atlas:check with the setting that the scaffold gave", async () => {
    const least = { solverGasLimit: "1000000", dappGasLimit: "400000" };
    const variant = { name: "Variant", with: "exPostBids,zeroSolvers", without: "requireFulfillment", bidToken: USDC };
    scaffold(layoutOf(project), findPreset("module", "objective"), { ...variant, ...least });

    const tested = await hardhat("test");

    expect(tested.stdout + tested.stderr).not.to.match(/warning/i);
    expect(passes(tested)).to.equal(testsIn(path.join(project.root, "test")));
    succeeded(await project.run("tsc", "--noEmit"));
    expect(JSON.parse((await hardhat("atlas:check", "--json")).stdout)).to.deep.equal({ findings: [] });
  });

  it("builds on other sources, which have none of our own files", async () => {
    const [ours, theirs] = [path.join(__dirname, "..", "..", "contracts"), path.join(project.root, "lib", "atlas")];
    const isShared = (file: string) => !["objective", "kit", "standalone", "testing"].includes(path.basename(file));
    cpSync(ours, theirs, { recursive: true, filter: isShared });
    configure("npmSolc: true", 'npmSolc: true, contracts: "lib/atlas"');
    await hardhat("atlas:new-solver", "Scheduler", "--preset", "objective");

    const tested = await hardhat("test", path.join("test", "Planner.test.ts"));
    expect(tested.stdout + tested.stderr)
      .to.include("Compiled")
      .and.not.match(/warning/i);
  });
});

describe("a JavaScript project with paths of its own", () => {
  it("gets JavaScript tests that pass", async () => {
    const config = `require("@nomicfoundation/hardhat-toolbox");
      require("hardhat-atlas");
      module.exports = { solidity: "0.8.28", paths: { sources: "src/sol", tests: "spec" }, atlas: { npmSolc: true } };`;
    const project = await outsideProject({ "plain.config.js": config });
    const run = async (...args: string[]) =>
      succeeded(await project.run("hardhat", "--config", "plain.config.js", ...args));

    await run("atlas:new-module", "Rebate", "--preset", "Back Run", "--with", "requirePostSolver");
    const { stdout } = await run("atlas:new-solver", "Searcher");

    expect(stdout)
      .to.include(path.join("src", "sol", "Searcher.sol"))
      .and.match(/Next: npx hardhat test\s*$/);
    expect(readdirSync(path.join(project.root, "spec"))).to.deep.equal(["Rebate.test.js", "Searcher.test.js"]);
    expect(passes(await run("test"))).to.equal(testsIn(path.join(project.root, "spec")));
  });
});
