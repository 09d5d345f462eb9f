import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Major, Project } from "../../scripts/project";
import { listPresets } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { API_KEY, startFaultyProxy } from "../support/faulty-proxy";
import { layoutOf, outsideProject, refused, startNode, succeeded } from "../support/outside-project";
import { startRemoteChain } from "../support/remote-chain";

const FAULTY = (source: string) => source.replace("// Your logic goes here", "governance = _user(); //");

/** A test of the user's own, which leaves a failed turn on the chain and prints where it ran. */
const auction = (major: Major) => `import { expect } from "chai";
import { atlasFixture } from "hardhat-atlas/testing";
import ${major === 2 ? "{ ethers }" : "{ network }"} from "hardhat";
${major === 2 ? "" : "const { ethers } = await network.create();"}
it("runs an auction", async () => {
  const atlas = await atlasFixture(ethers);
  const module = await atlas.deployModule(await ethers.getContractFactory("Rebate"));
  const solver = await atlas.deploySolver(await ethers.getContractFactory("Searcher"));
  const data = await solver.contract.withdraw.populateTransaction(ethers.ZeroAddress, solver.owner.address, 1n);
  const result = await atlas.metacall({ module, call: { to: solver.owner.address }, solvers: [solver.bid(1n, { data })] });
  expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
  expect(await result.explain()).to.include("OnlyOwner");
  console.log("ran", result.hash, "on", atlas.addresses.atlas);
});
`;

for (const major of [2, 3] as const) {
  describe(`the packed package on Hardhat ${major}`, () => {
    let project: Project;
    let original: string;
    let node: Awaited<ReturnType<typeof startNode>> | undefined;
    const file = (...parts: string[]) => path.join(project.root, ...parts);
    const hardhat = async (...args: string[]) => succeeded(await project.run("hardhat", ...args)).stdout;
    const configure = (settings: object) =>
      writeFileSync(
        file("hardhat.config.ts"),
        original.replace(
          "atlas: { npmSolc: true },",
          JSON.stringify({ atlas: { npmSolc: true }, ...settings }).slice(1, -1),
        ),
      );
    const http = (url: string, more = {}) => ({ ...(major === 3 && { type: "http" }), url, ...more });
    const AUCTION = path.join("test", "auction.ts");

    before(async () => {
      project = await outsideProject({ [AUCTION]: auction(major) }, major);
      original = readFileSync(file("hardhat.config.ts"), "utf8");
    });
    after(() => node?.stop());

    it("scaffolds presets whose tests pass and type-check", async () => {
      expect(await hardhat("atlas:new-module", "Rebate")).to.include("Next: npx hardhat test");
      await hardhat("atlas:new-solver", "Searcher", "--preset", "direct");
      // Hardhat 2 has the presets in a test of their own.
      const presets = [...listPresets("module"), ...listPresets("solver")].filter(
        ({ name }) => major === 3 && (process.env.FULL_TESTS === "1" || name === "objective"),
      );
      for (const preset of presets) {
        scaffold(layoutOf(project, major), preset, { name: `My${preset.placeholder}` });
      }
      const { stdout, stderr } = succeeded(await project.run("hardhat", "test"));
      expect(stdout).to.include("Rebate").and.include("Searcher").and.include("runs an auction");
      expect(stdout + stderr).not.to.match(/warning/i);
      succeeded(await project.run("tsc", "--noEmit"));
    });

    // The tutorial's samples plant this fault on Hardhat 3.
    if (major === 2) {
      it("finds a planted fault", async () => {
        const source = readFileSync(file("contracts", "Rebate.sol"), "utf8");
        writeFileSync(file("contracts", "Rebate.sol"), FAULTY(source));
        const { code, stdout } = await project.run("hardhat", "atlas:check", "--json");
        writeFileSync(file("contracts", "Rebate.sol"), source);
        const line = source.split("\n").findIndex((text) => text.includes("Your logic goes here")) + 1;
        const { findings } = JSON.parse(stdout);
        expect(code).to.equal(1);
        expect(findings).to.have.length(1);
        expect(findings[0]).to.include({ rule: "storage-in-hook", file: "contracts/Rebate.sol", line });
      });
    } else {
      it("finds no fault in them", async () => {
        expect(JSON.parse(await hardhat("atlas:check", "--json"))).to.deep.equal({ findings: [] });
      });
    }

    it("forgets a contract whose file is gone", async () => {
      const [kept, copy] = [file("contracts", "Rebate.sol"), file("contracts", "Copy.sol")];
      copyFileSync(kept, copy);
      expect(refused(await project.run("hardhat", "atlas:check", "Rebate"))).to.include("2 contracts are named");
      rmSync(copy);
      expect(await hardhat("atlas:check", "Rebate")).to.include("No findings");
    });

    it("deploys on atlas:node, runs a test there and explains its transaction", async () => {
      node = await startNode(project);
      const { url, atlas } = node;
      configure({ networks: { localhost: http(url) } });
      const there = (...args: string[]) => hardhat(...args, "--network", "localhost", ...profile);

      const deployed = JSON.parse(await there("atlas:deploy", "Rebate", "--json"));
      expect(deployed).to.deep.include({ enabled: true, atlas });
      expect(await there("atlas:status", "Rebate")).to.include(deployed.address);
      const [, hash, ranOn] = /ran (\w+) on (\w+)/.exec(await there("test", AUCTION))!;
      expect(ranOn).to.equal(atlas.atlas);
      expect(await there("atlas:explain", hash))
        .to.include("OnlyOwner")
        .and.include("Searcher");

      expect(await node.stop()).to.deep.equal([0, null]);
    });

    // The production profile would compile each preset again, on its own.
    const profile = major === 3 ? ["--build-profile", "default"] : [];

    if (major === 3) {
      it("rehearses, tests and deploys against the Atlas of another chain", async () => {
        const remote = await startRemoteChain(42161);
        const front = await startFaultyProxy(remote.url);
        try {
          const [{ url }, head] = [front, await remote.head()];
          const fork = { type: "edr-simulated", chainId: 42161, forking: { url, blockNumber: head } };
          const live = http(url, { accounts: [remote.wallet(3).privateKey] });
          configure({ networks: { fork, live }, atlas: { npmSolc: true, deployments: { 42161: remote.atlas } } });

          const command = ["atlas:deploy", "Rebate", "--network", "live", "--json", ...profile];
          const rehearsal = await hardhat(...command, "--fork", url);
          const tested = await hardhat(
            "test",
            "mocha",
            AUCTION,
            path.join("test", "Rebate.test.ts"),
            "--network",
            "fork",
          );
          expect(tested).to.include(`on ${remote.atlas.atlas}`);
          expect(await remote.head()).to.equal(head);
          const deployed = JSON.parse(await hardhat(...command, "--yes"));
          expect(deployed).to.deep.include({ address: JSON.parse(rehearsal).address, atlas: remote.atlas });
          expect(deployed.verify).to.include("--build-profile default");
          expect(rehearsal).not.to.include(API_KEY);
        } finally {
          front.stop();
          await remote.stop();
        }
      });
    }

    it("reports a mistake as one plugin error", async () => {
      expect(refused(await project.run("hardhat", "atlas:new-module", "contract"))).to.include("contract");
      configure({ atlas: { npmsolc: true } });
      expect(refused(await project.run("hardhat", "atlas:presets"))).to.include("atlas.npmsolc");
    });
  });
}
