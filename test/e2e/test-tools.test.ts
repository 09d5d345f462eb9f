import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Major, Project } from "../../scripts/project";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "../support/outside-project";

/** Goes into the generated test. Only a trace shows the inner revert, and only the project's build names it. */
const MORE_TESTS = `
  it("explains a revert in the project's own words", async () => {
    const { atlas, module, solver, call } = await deploy();
    const picky = await ethers.deployContract("Picky");
    const calls = [await picky.getFunction("refuse").populateTransaction()];
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { calls })] });
    expect(await result.explain("plain")).to.include("NotToday(day: 7)");
  });

  it("has a longer timeout only under solidity-coverage", function () {
    expect(this.timeout() > 40_000).to.equal(process.argv.includes("coverage"));
  });

  it("explains the panic at a gas price of zero, which the deployed Atlas has too", async () => {
    const { atlas, module, solver, call } = await deploy();
    await ethers.provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x0"]);
    const result = await atlas.metacall({ module, call, solvers: [solver.bid(BID)], gasPrice: 0 });
    expect(result.error?.name).to.equal("Panic");
    expect(await result.explain("plain")).to.include("Rebate").and.match(/gas price/i);
  });
`;

const PICKY = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

contract Picky {
    error NotToday(uint256 day);

    function refuse() external pure {
        revert NotToday(7);
    }
}
`;

async function projectWithModule(major: Major): Promise<Project> {
  const project = await outsideProject({ "contracts/Picky.sol": PICKY }, major);
  const [, test] = scaffold(layoutOf(project, major), findPreset("module", "minimal"), { name: "Rebate" }).files;
  writeFileSync(test.path, test.text.replace(/}\);\n$/, `${MORE_TESTS}});\n`));
  return project;
}

/** How often the report says that the hook's payment ran. */
function hookHits({ root }: Project): number {
  const read = (...file: string[]) => readFileSync(path.join(root, ...file), "utf8");
  const lines = read("contracts", "Rebate.sol").split("\n");
  const line = lines.findIndex((text) => text.includes("_returnFunds(_user()")) + 1;
  const section = read("coverage", "lcov.info")
    .split("SF:")
    .find((text) => /^.*Rebate\.sol/.test(text))!;
  return Number(new RegExp(`^DA:${line},(\\d+)`, "m").exec(section)?.[1]);
}

describe("a generated test, with its drill and explain(), passes", () => {
  it("under solidity-coverage, which sees the hooks run", async () => {
    const project = await projectWithModule(2);
    expect(succeeded(await project.run("hardhat", "coverage")).stdout).to.include(" 15 passing");
    expect(hookHits(project)).to.be.above(0);
  });

  it("under hardhat-gas-reporter, which lists the module", async () => {
    const project = await projectWithModule(2);
    process.env.REPORT_GAS = "true";
    const { stdout } = succeeded(await project.run("hardhat", "test").finally(() => delete process.env.REPORT_GAS));
    expect(stdout).to.include(" 15 passing");
    expect(stdout.split("Deployments")[1]).to.match(/Rebate.*\d,\d{3},\d{3}/);
  });

  it("under Hardhat 3's --coverage and --gas-stats", async () => {
    const project = await projectWithModule(3);
    const { stdout } = succeeded(await project.run("hardhat", "test", "--coverage", "--gas-stats"));
    expect(stdout).to.include(" 15 passing");
    expect(stdout.split("Gas Usage Statistics")[1]).to.include("Rebate.sol:Rebate");
    expect(hookHits(project)).to.be.above(0);
  });
});
