import { execFileSync } from "node:child_process";
import { mkdirSync, realpathSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names";
import { HardhatPluginError } from "hardhat/plugins";
import { findNpmSolc } from "../../src/hardhat/npm-solc";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

function projectWithSolc(version: string) {
  const root = emptyFolder();
  const folder = path.join(root, "node_modules", "solc");
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "package.json"), JSON.stringify({ version }));
  writeFileSync(path.join(folder, "soljson.js"), "");
  return { root, soljson: path.join(folder, "soljson.js") };
}

describe("npmSolc", () => {
  for (const [published, wanted] of [
    ["0.8.28", "0.8.28"],
    ["0.8.23-fixed", "0.8.23"],
  ]) {
    it(`takes ${wanted} from the project's own solc@${published}`, () => {
      const { root, soljson } = projectWithSolc(published);
      expect(findNpmSolc(root, wanted)).to.equal(soljson);
    });
  }

  it("falls back on ours when the project has another version, or none", () => {
    for (const root of [projectWithSolc("0.8.26").root, emptyFolder()]) {
      expect(realpathSync(findNpmSolc(root, "0.8.28"))).to.equal(require.resolve("solc/soljson.js"));
    }
  });

  it("compiles more than the 1.3 MB of sources that fit on the compiler's stack", async () => {
    const built = await import(path.join(hre.config.paths.root, "dist", "src", "hardhat", "npm-solc.js"));
    const runner = require.resolve("hardhat/internal/solidity/compiler/solcjs-runner.js");
    const sources = { "Long.sol": { content: `// ${"é".repeat(1_500_000)}\ncontract Long {}` } };
    const input = JSON.stringify({
      language: "Solidity",
      sources,
      settings: { outputSelection: { "*": { "*": ["abi"] } } },
    });

    const output = execFileSync(process.execPath, [runner, built.findNpmSolc(emptyFolder(), "0.8.28")], { input });

    expect(JSON.parse(output.toString()).contracts).to.deep.equal({ "Long.sol": { Long: { abi: [] } } });
  });

  it("names the versions that it has when neither fits", async () => {
    const message = await refusal("SOLC_UNAVAILABLE", () => findNpmSolc(projectWithSolc("0.8.26").root, "0.8.24"));
    expect(message).to.include("0.8.26 and 0.8.28").and.include("solc@0.8.24");
  });

  it("reaches Hardhat as a plugin error", async () => {
    const build = hre.run(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, { quiet: true, solcVersion: "0.8.24" });
    await expect(build).to.be.rejectedWith(HardhatPluginError).and.eventually.have.property("code", "SOLC_UNAVAILABLE");
  });
});
