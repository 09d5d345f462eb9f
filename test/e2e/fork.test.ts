import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { Project } from "../../scripts/project";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { layoutOf, outsideProject, succeeded } from "../support/outside-project";
import { type RemoteChain, startRemoteChain } from "../support/remote-chain";

const CONFIG = `import "@nomicfoundation/hardhat-toolbox";
import "hardhat-atlas";
export default { solidity: "0.8.28", ...require("./settings.json") };
`;
const WHERE = `const { atlasFixture } = require("hardhat-atlas/testing");
it("says where it ran", async () => {
  const { addresses, weth } = await atlasFixture(require("hardhat").ethers);
  console.log(addresses.atlas, weth.target);
});
`;

describe("forks, in an outside project", () => {
  let project: Project;
  const remotes: RemoteChain[] = [];
  const hardhat = async (...args: string[]) => succeeded(await project.run("hardhat", ...args)).stdout;
  const configure = (networks: object, deployments = {}) =>
    writeFileSync(
      path.join(project.root, "settings.json"),
      JSON.stringify({ networks, atlas: { npmSolc: true, deployments } }),
    );

  before(async () => {
    project = await outsideProject({ "hardhat.config.ts": CONFIG, "test/where.js": WHERE });
    const layout = layoutOf(project);
    scaffold(layout, findPreset("module", "minimal"), { name: "Rebate" });
    scaffold(layout, findPreset("solver", "arbitrage"), { name: "Searcher" });
  });
  after(() => Promise.all(remotes.map((remote) => remote.stop())));

  // Base's fork is left with Hardhat's own chain id. On Arbitrum, the real id is what makes Atlas call the precompile.
  const chains = [[42161, 42161] as const, [8453, undefined] as const];
  for (const [chainId, reported] of process.env.FULL_TESTS === "1" ? chains : chains.slice(0, 1)) {
    it(`rehearses, tests and deploys against the Atlas of chain ${chainId}`, async () => {
      const remote = await startRemoteChain(chainId);
      remotes.push(remote);
      const [{ url, atlas, weth }, head] = [remote, await remote.head()];
      const live = { url, chainId, accounts: [remote.wallet(3).privateKey] };
      configure({ hardhat: { chainId: reported, forking: { url, blockNumber: head } }, live }, { [chainId]: atlas });

      const command = ["atlas:deploy", "Rebate", "--network", "live", "--json"];
      const rehearsed = JSON.parse(await hardhat(...command, "--fork", url));
      expect(await hardhat("test"))
        .to.include(`${atlas.atlas} ${weth}`)
        .and.include("Rebate")
        .and.include("Searcher");
      expect(await remote.head()).to.equal(head);
      const deployed = JSON.parse(await hardhat(...command, "--yes"));
      expect(deployed).to.deep.include({ address: rehearsed.address, enabled: true, atlas });
    });
  }

  it("runs atlas:node until Ctrl-C, with only JSON on standard output", async () => {
    configure({});
    const [node, cli] = project.command("hardhat");
    const child = spawn(node, [cli, "atlas:node", "--port", "0", "--json"], {
      cwd: project.root,
      env: { PATH: process.env.PATH, HOME: process.env.HOME },
      stdio: ["ignore", "pipe", "inherit"],
    });
    const ended = once(child, "exit");
    let printed = "";
    for await (const chunk of child.stdout) {
      printed += chunk;
      if (printed.endsWith("\n}\n")) child.kill("SIGINT");
    }
    expect(JSON.parse(printed)).to.include({ chainId: 31337, atlasSource: "deployed" });
    expect(await ended).to.deep.equal([0, null]);
  });
});
