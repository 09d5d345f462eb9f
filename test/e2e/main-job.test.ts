import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { isAddress } from "ethers";
import type { Outcome, Project } from "../../scripts/project";
import { outsideProject, succeeded } from "../support/outside-project";

describe("the packed package in an empty Hardhat 2 project", () => {
  let project: Project;
  let scaffolded: Outcome;
  let deployed: Outcome;

  before(async () => {
    project = await outsideProject();
    scaffolded = succeeded(await project.run("hardhat", "atlas:new-module", "Rebate"));
    // Nothing is compiled yet, so the compiler speaks during this command.
    deployed = succeeded(await project.run("hardhat", "atlas:deploy", "Rebate", "--json"));
  });

  it("scaffolds a module and names the next command", () => {
    expect(scaffolded.stdout).to.include(path.join("contracts", "Rebate.sol")).and.include("npx hardhat test");
  });

  it("deploys it, with nothing but JSON on standard output", () => {
    const { address, governance, atlas } = JSON.parse(deployed.stdout);
    const addresses = [address, governance, atlas.atlas, atlas.verification, atlas.simulator, atlas.sorter];
    expect(new Set(addresses.filter(isAddress)).size).to.equal(6);
    expect(deployed.stderr).to.include("Compiled");
  });

  it("compiles with default settings, without a warning and without the runtime", () => {
    const folder = path.join(project.root, "artifacts", "build-info");
    const builds = readdirSync(folder).map((file) => JSON.parse(readFileSync(path.join(folder, file), "utf8")));
    expect(builds).to.have.length(1);
    const [{ input, output, solcLongVersion }] = builds;

    expect(solcLongVersion).to.equal("0.8.28+commit.7893614a");
    expect(input.settings).to.deep.include({ evmVersion: "paris", optimizer: { enabled: false, runs: 200 } });
    expect(output.errors ?? []).to.deep.equal([]);
    const sources = Object.keys(input.sources);
    expect(sources).to.include("@atlas/dapp/DAppControl.sol");
    expect(sources.filter((name) => /^@atlas\/(atlas|helpers|testing)\//.test(name))).to.deep.equal([]);
  });

  it("passes the generated test in parallel workers", async () => {
    const test = readFileSync(path.join(project.root, "test", "Rebate.test.ts"), "utf8");
    const count = test.match(/^\s*it\(/gm)?.length ?? NaN;

    // Mocha starts no workers for one job, which is its default on two cores.
    const config = 'import config from "./hardhat.config";\nexport default { ...config, mocha: { jobs: 2 } };\n';
    writeFileSync(path.join(project.root, "parallel.config.ts"), config);
    writeFileSync(path.join(project.root, "test", "Again.test.ts"), test);
    const { stdout } = succeeded(await project.run("hardhat", "test", "--parallel", "--config", "parallel.config.ts"));
    expect(stdout).to.include(` ${2 * count} passing`);
  });

  it("reports a mistake as one plugin error, with exit code 1", async () => {
    const { code, stdout, stderr } = await project.run("hardhat", "atlas:deploy", "rebate", "--json");
    expect(code).to.equal(1);
    expect(stdout.trim()).to.equal("");
    expect(stderr).to.include("Error in plugin hardhat-atlas").and.include("contracts/Rebate.sol:Rebate");
  });
});
