import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Project } from "../../scripts/project";
import { findPreset, listPresets } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "../support/outside-project";

const FULL = process.env.FULL_TESTS === "1";
const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";

describe("generated tests in a project with viem and node:test", () => {
  let project: Project;
  let printed: string;
  const read = (...file: string[]) => readFileSync(path.join(project.root, ...file), "utf8");

  before(async () => {
    project = await outsideProject({}, 3, "viem");
    printed = succeeded(await project.run("hardhat", "atlas:new-module", "Rebate", "--dir", "app")).stdout;
    const layout = { ...layoutOf(project, 3), toolbox: false, viem: "node:test" } as const;
    for (const preset of [...listPresets("module"), ...listPresets("solver")]) {
      if (FULL || preset.placeholder === "SchedulingSolver")
        scaffold(layout, preset, { name: `My${preset.placeholder}` });
    }
    if (!FULL) return;
    scaffold(layout, findPreset("module", "backrun"), { name: "Variant", with: "trustedOpHash", bidToken: USDC });
    scaffold({ ...layout, typescript: false }, findPreset("solver", "liquidation"), { name: "Untyped" });
  });

  it("are written for that toolbox, with nothing to install", () => {
    expect(printed).to.include("Next: npx hardhat test").and.not.include("npm install");
    expect(read("test", "app", "Rebate.test.ts")).to.include('from "hardhat-atlas/viem/testing"');
  });

  it("pass and type-check", async () => {
    const { stdout, stderr } = succeeded(await project.run("hardhat", "test"));

    const cases = readdirSync(path.join(project.root, "test"), { recursive: true, encoding: "utf8" })
      .filter((file) => /\.test\.[jt]s$/.test(file))
      .flatMap((file) => read("test", file).match(/^ *it\(/gm) ?? []);
    expect(stdout).to.include(`${cases.length} passing`);
    expect(stdout + stderr).not.to.match(/warning/i);
    succeeded(await project.run("tsc", "--noEmit"));
  });
});
