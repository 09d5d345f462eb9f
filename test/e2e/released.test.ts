import { cpSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { ContractFactory, isAddress } from "ethers";
import { BotProcess } from "../../scripts/demo/bot-process";
import { botEnvironment } from "../../scripts/demo/bot-project";
import { setUpMarket } from "../support/oev-market";
import type { Project } from "../../scripts/project";
import { anvilFixture } from "../support/anvil-fixture";
import { outsideProject, succeeded } from "../support/outside-project";

const RELEASED = path.join(__dirname, "..", "released");
const CONFIG = `import "@nomicfoundation/hardhat-toolbox";
import "hardhat-atlas";
export default { solidity: { version: "0.8.28", settings: { evmVersion: "cancun" } }, atlas: { npmSolc: true } };
`;
// One process for all, since each Hardhat process costs seconds.
const DEPLOY_ALL = `const hre = require("hardhat");
async function main() {
  const router = (await hre.ethers.getSigners())[9].address;
  await hre.network.provider.send("hardhat_setCode", [router, "0x00"]);
  const deployed = {};
  for (const contract of process.env.CONTRACTS.split(",")) {
    const takesRouter = /^(Backrun|BackrunUsd|ExPost|Relay)$/.test(contract);
    const args = takesRouter ? [router] : contract === "Scheduler" ? [deployed.Planner] : [];
    deployed[contract] = (await hre.run("atlas:deploy", { name: contract, constructorArgs: args })).address;
  }
  console.log("deployed", JSON.stringify(deployed));
}
main().catch((error) => { console.error(error); process.exitCode = 1; });
`;

describe("all that the released version scaffolded, on this package", () => {
  const names = readdirSync(path.join(RELEASED, "contracts")).map((file) => path.basename(file, ".sol"));
  let project: Project;

  before(async () => {
    const deployAll = DEPLOY_ALL.replace("process.env.CONTRACTS", JSON.stringify(names.join()));
    project = await outsideProject({ "hardhat.config.ts": CONFIG, "deploy-all.js": deployAll });
    for (const folder of ["contracts", "test", "bots"]) {
      cpSync(path.join(RELEASED, folder), path.join(project.root, folder), { recursive: true });
    }
    const { stdout, stderr } = succeeded(await project.run("hardhat", "compile"));
    expect(stdout + stderr).not.to.match(/warning/i);
  });

  it("passes its tests", async () => {
    const sources = names.map((name) => readFileSync(path.join(RELEASED, "test", `${name}.spec.ts`), "utf8"));
    const count = sources.join("").match(/^\s*it\(/gm)!.length;
    expect(succeeded(await project.run("hardhat", "test")).stdout).to.include(` ${count} passing`);
  });

  it("type-checks", async () => {
    succeeded(await project.run("tsc", "--noEmit"));
  });

  it("passes atlas:check, with warnings only", async () => {
    expect(succeeded(await project.run("hardhat", "atlas:check")).stdout).to.match(/warning/i);
  });

  it("deploys", async () => {
    const { stdout } = succeeded(await project.run("hardhat", "run", "deploy-all.js"));
    const deployed = JSON.parse(/^deployed (.*)$/m.exec(stdout)![1]) as Record<string, string>;
    expect(names.filter((name) => isAddress(deployed[name]))).to.deep.equal(names);
  });

  it("has a bot that wins", async () => {
    const { atlas, rpcUrl, stop } = await anvilFixture();
    const [gateway, { module, variables, update }] = [await atlas.gateway(), await setUpMarket(atlas)];
    try {
      const artifact = path.join(project.root, "artifacts", "contracts", "Liquidator.sol", "Liquidator.json");
      const { abi, bytecode } = JSON.parse(readFileSync(artifact, "utf8"));
      const solver = await atlas.deploySolver(new ContractFactory(abi, bytecode));
      const target = { rpcUrl, gatewayUrl: gateway.url, module: await module.getAddress() };
      const env = { ...botEnvironment(target, solver), ...variables, SEND: "true", AUCTION_MS: "120000" };
      const command = [process.execPath, "-r", "ts-node/register/transpile-only", "bots/Liquidator.ts"];
      const bot = new BotProcess(command, project.root, env);
      await bot.logged("feed.subscribed");
      expect(await gateway.auction({ ...update, bids: 1 })).to.be.wonBy(solver);
      expect(await bot.stop()).to.equal(0);
    } finally {
      await gateway.close();
      await stop();
    }
  });
});
