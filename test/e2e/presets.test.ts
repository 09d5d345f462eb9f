import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Outcome, Project } from "../../scripts/project";
import { findPreset, listPresets } from "../../src/scaffold/presets";
import { scaffold, type ScaffoldRequest } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "../support/outside-project";

const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";

/** Changes that each send a generated test down another branch. */
const VARIANTS: [preset: string, Omit<ScaffoldRequest, "name">][] = [
  ["minimal", { with: "exPostBids,requirePreOps,requirePreSolver,requirePostSolver", without: "zeroSolvers" }],
  ["backrun", { with: "requireFulfillment,trustedOpHash", bidToken: USDC }],
  ["oev", { with: "userNoncesSequential,checkMetacallGasLimit", bidToken: USDC, dappGasLimit: "700000" }],
  ["swap-intent", { without: "reuseUserOp", solverGasLimit: "600000", bundlerSurcharge: "5%" }],
];

const passes = ({ stdout }: Outcome) => Number(/(\d+) passing/.exec(stdout)?.[1]);
const testsIn = (folder: string) =>
  readdirSync(folder).flatMap((file) => readFileSync(path.join(folder, file), "utf8").match(/^\s*it\(/gm) ?? []).length;

describe("all presets, side by side in one outside project", () => {
  let project: Project;
  let tested: Outcome;

  before(async () => {
    project = await outsideProject();
    // In process, as a Hardhat process for each would take minutes. The test below goes through the command line.
    const layout = layoutOf(project);
    for (const preset of [...listPresets("module"), ...listPresets("solver")]) {
      scaffold(layout, preset, { name: `My${preset.placeholder}` });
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
