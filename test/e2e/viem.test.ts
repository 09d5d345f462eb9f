import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { configFile, type Project, type RunningNode } from "../../scripts/project";
import { outsideProject, startNode, succeeded } from "../support/outside-project";

const source = (name: string) => path.join(__dirname, "viem", name);
const read = (name: string) => readFileSync(source(name), "utf8");

const ON_NODE = `import { network } from "hardhat";
import { atlasFixture } from "hardhat-atlas/viem/testing";
const atlas = await atlasFixture((await network.create()).viem);
const [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
const { status } = await atlas.metacall({ module, call: { to: atlas.accounts.user }, solvers: [solver.bid(1n)] });
console.log(status, "on", atlas.addresses.atlas);
`;

describe("the packed package in Hardhat 3's viem project", () => {
  let project: Project;
  let node: RunningNode | undefined;

  /** Runs the user's test with ethers blocked, and gives what it printed. */
  function testWithoutEthers(...args: string[]): string {
    const [program, cli] = project.command("hardhat");
    const command = ["--require", source("block-ethers.cjs"), cli, "test", "nodejs", ...args];
    const env = { PATH: process.env.PATH, HOME: process.env.HOME };
    const { status, stdout, stderr } = spawnSync(program, command, { cwd: project.root, env, encoding: "utf8" });
    succeeded({ code: status!, stdout, stderr });
    return stdout + stderr;
  }

  before(async () => {
    const files = {
      "contracts/Contracts.sol": read("Contracts.sol"),
      "test/auction.ts": read("auction.mts"),
      "scripts/tasks.ts": read("tasks.mts"),
    };
    project = await outsideProject(files, 3, "viem");
  });
  after(() => node?.stop());

  it("runs auctions, explain, the drill and the gateway with ethers blocked", () => {
    const printed = testWithoutEthers();
    expect(printed).to.include("5 passing");
    expect(printed.match(/ethers is blocked/g), "only the test's own two attempts").to.have.length(2);
  });

  it("has types that fit viem's with no cast, and that refuse misuse", async () => {
    succeeded(await project.run("tsc", "--noEmit"));
  });

  it("takes the Atlas of atlas:node with ethers blocked, and runs the tasks there", async () => {
    node = await startNode(project);
    const networks = { localhost: { type: "http", url: node.url } };
    const config = configFile(3, { solidity: "0.8.28", atlas: { npmSolc: true }, networks }, "viem");
    writeFileSync(path.join(project.root, "hardhat.config.ts"), config);
    const there = ["--network", "localhost", "--build-profile", "default"];

    writeFileSync(path.join(project.root, "test", "on-node.ts"), ON_NODE);
    const printed = testWithoutEthers(path.join("test", "on-node.ts"), ...there);
    expect(printed).to.include(`won on ${node.atlas.atlas}`).and.not.include("ethers is blocked");

    const { stdout } = succeeded(await project.run("hardhat", "run", "scripts/tasks.ts", ...there));
    for (const text of [
      "swap-intent",
      "Checked Refund",
      `0x${"11".repeat(20)}`,
      "3 ETH",
      "Refund",
      "Quiz",
      "WrongAnswer",
    ]) {
      expect(stdout).to.include(text);
    }
  });
});
