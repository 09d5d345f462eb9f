import path from "node:path";
import { expect } from "chai";
import { outsideProject, succeeded } from "../support/outside-project";

// No toolbox here: it loads ethers itself.
const configWith = (body: string) => ({ "plain.config.js": `require("hardhat-atlas");\n${body}` });

describe("loading the packed plugin", () => {
  it("registers the tasks without loading ethers, zod, an artifact or a feature", async () => {
    const report = "process.on('exit', () => console.error(JSON.stringify(Object.keys(require.cache))));";
    const project = await outsideProject(configWith(report));
    const { stdout, stderr } = succeeded(await project.run("hardhat", "--config", "plain.config.js", "help"));
    expect(stdout).to.include("atlas:new-module").and.include("atlas:deploy");

    const loaded: string[] = JSON.parse(stderr.trim().split("\n").at(-1)!).map((file: string) =>
      file.split(path.sep).join("/"),
    );
    expect(loaded.filter((file) => /node_modules\/(ethers|zod|solc)\//.test(file))).to.deep.equal([]);
    const ours = loaded.flatMap((file) => file.split("node_modules/hardhat-atlas/dist/")[1] ?? []);
    expect(ours).to.include("tasks/deploy.js");
    const light = /^(tasks\/|src\/hardhat\/|src\/base\/(amounts|clock|errors|input|text)\.|src\/protocol\/releases\.)/;
    expect(ours.filter((file) => !light.test(file))).to.deep.equal([]);
  });

  it("reports a bad config as a plugin error", async () => {
    const project = await outsideProject(configWith("module.exports = { atlas: { npmsolc: true } };"));
    const { code, stderr } = await project.run("hardhat", "--config", "plain.config.js", "compile");
    expect(code).to.equal(1);
    expect(stderr).to.include("Error in plugin hardhat-atlas").and.include("atlas.npmsolc");
  });
});
