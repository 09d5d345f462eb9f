import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import type { Major } from "../../scripts/project";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, refused, succeeded } from "../support/outside-project";

/** A JavaScript project with no toolbox, which starts several times quicker. */
function bare(major: Major, settings: object, files: Record<string, string> = {}, preamble = "") {
  const config = JSON.stringify({ solidity: "0.8.28", atlas: { npmSolc: true }, ...settings });
  const text =
    major === 2
      ? `require("hardhat-atlas");\n${preamble}\nmodule.exports = ${config};`
      : `import atlas from "hardhat-atlas";\nexport default { plugins: [atlas], ...${config} };`;
  return outsideProject({ "bare.config.js": text, ...files }, major).then((project) => ({
    ...project,
    hardhat: (...args: string[]) => project.run("hardhat", "--config", "bare.config.js", ...args),
  }));
}

const importing = (...names: string[]) =>
  `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.22;\n${names.map((name) => `import "${name}";\n`).join("")}`;

/** The block of docs/installation.md that starts with these words. */
function documented(start: string) {
  const blocks = readFileSync(path.join(hre.config.paths.root, "docs", "installation.md"), "utf8").split(/^```\w*\n/m);
  return blocks.find((block) => block.startsWith(start))!;
}

for (const major of [2, 3] as const) {
  describe(`a project's setup on Hardhat ${major}`, () => {
    it("may spell imports as existing code does", async () => {
      const project = await bare(
        major,
        {},
        {
          "contracts/A.sol": importing("@atlas/types/UserOperation.sol", "@atlas/contracts/types/LockTypes.sol"),
          "contracts/B.sol": importing("atlas/types/ValidCalls.sol"),
        },
      );
      succeeded(await project.hardhat("compile"));

      writeFileSync(path.join(project.root, "contracts", "C.sol"), importing("atlas/types/UserOperation.sol"));
      const mixed = await project.hardhat("compile");
      if (major === 2) expect(refused(mixed)).to.include("one spelling");
      else succeeded(mixed);
    });

    it("may build a module on other sources, with the documented remappings", async () => {
      const project = await bare(
        major,
        { atlas: { npmSolc: true, contracts: "lib/atlas/src/contracts" } },
        {
          "lib/atlas/lib/solady/src/utils/Marker.sol": `${importing()}library FromSolady {}`,
          "lib/atlas/lib/openzeppelin-contracts/contracts/Marker.sol": `${importing()}library FromOpenZeppelin {}`,
          "remappings.txt": documented("solady/="),
          "contracts/Uses.sol": `${importing()}import {FromSolady, FromOpenZeppelin} from "@atlas/dapp/DAppControl.sol";`,
        },
        documented("const { subtask }"),
      );
      // Our own sources stand in for them, with the two imports that theirs have.
      const theirs = path.join(project.root, "lib", "atlas", "src", "contracts");
      cpSync(path.join(hre.config.paths.root, "contracts"), theirs, { recursive: true });
      const base = path.join(theirs, "dapp", "DAppControl.sol");
      const imports = 'import "solady/utils/Marker.sol";\nimport "openzeppelin-contracts/contracts/Marker.sol";\n';
      writeFileSync(base, readFileSync(base, "utf8") + imports);
      scaffold(layoutOf(project, major), findPreset("module", "minimal"), { name: "Rebate" });

      const { stdout } = succeeded(await project.hardhat("atlas:deploy", "Rebate", "--json"));
      expect(JSON.parse(stdout)).to.include({ enabled: true });
    });

    it("is told of a missing toolbox, and of a compiler that npm has not supplied", async () => {
      const project = await bare(major, { solidity: "0.8.27" });
      const { stdout } = succeeded(await project.hardhat("atlas:new-module", "Rebate"));
      expect(stdout).to.include("npm install --save-dev @nomicfoundation/hardhat-toolbox");
      expect(refused(await project.hardhat("compile"))).to.include("solc@0.8.27");
    });

    it("is told of a network without Cancun", async () => {
      const networks =
        major === 2
          ? { hardhat: { hardfork: "shanghai" } }
          : { default: { type: "edr-simulated", hardfork: "shanghai" } };
      const project = await bare(major, { networks });
      expect(refused(await project.hardhat("atlas:node", "--port", "0"))).to.include("before Cancun");
    });

    it("is told of an OpenZeppelin that is too old", async () => {
      const project = await bare(
        major,
        {},
        {
          "node_modules/@openzeppelin/contracts/package.json":
            '{ "name": "@openzeppelin/contracts", "version": "4.9.6" }',
          "contracts/A.sol": importing("@openzeppelin/contracts/utils/Panic.sol"),
        },
      );
      expect(refused(await project.hardhat("compile"))).to.include("has 4.9.6");
    });

    it("is told of a missing ethers, which loading the plugin does not need", async () => {
      // The shared node_modules may not change, so the project hides ethers instead.
      const hide = `const Module = require("node:module"), find = Module._resolveFilename;
        Module._resolveFilename = (name, ...rest) => find(name, ...(name === "ethers" ? [{ paths: [] }] : rest));`;
      const project = await bare(major, {}, { "hide.cjs": hide }, major === 2 ? 'require("./hide.cjs");' : "");
      const config = path.join(project.root, "bare.config.js");
      if (major === 3) writeFileSync(config, `import "./hide.cjs";\n${readFileSync(config, "utf8")}`);

      expect(succeeded(await project.hardhat("--help")).stdout).to.include("atlas:deploy");
      expect(refused(await project.hardhat("atlas:deploy", "Rebate"))).to.include("ethers@6");
    });
  });
}
