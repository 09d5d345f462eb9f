import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { outsideProject } from "../support/outside-project";

describe("the tarball", () => {
  let tarball: string;
  let installed: string;

  function assertPasses(script: string, ...args: string[]) {
    const file = path.join(hre.config.paths.root, "node_modules", script);
    const { status, stdout, stderr } = spawnSync(process.execPath, [file, tarball, ...args], { encoding: "utf8" });
    expect(status, stdout + stderr).to.equal(0);
  }

  before(async () => {
    const shared = path.dirname((await outsideProject()).root);
    tarball = path.join(
      shared,
      readdirSync(shared).find((name) => name.endsWith(".tgz"))!,
    );
    installed = path.join(shared, "node_modules", "hardhat-atlas");
  });

  it("passes publint", () => assertPasses("publint/src/cli.js", "--strict"));

  it("has the right types under every module resolution", () => assertPasses("@arethetypeswrong/cli/dist/index.js"));

  it("holds the built code, contracts, templates and manual, and nothing else", () => {
    const files = readdirSync(installed, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => path.relative(installed, path.join(entry.parentPath, entry.name)).split(path.sep).join("/"))
      .filter((file) => !file.startsWith("node_modules/"));
    const wanted =
      /^(dist\/.*\.(m?js|d\.m?ts)|dist\/bytecode\/(\w+\.bin|errors\.json)|dist\/browser\/package\.json|contracts\/.*\.sol|templates\/.*|monitoring\/.*|docs\/.*\.md|README\.md|LICENSE|package\.json)$/;
    expect(files.filter((file) => !wanted.test(file))).to.deep.equal([]);
    expect(files).to.include("contracts/dapp/DAppControl.sol").and.include("docs/tasks.md");
  });

  it("gives import and require the same exports", () => {
    const script = `import { createRequire } from "node:module";
      const { exports } = createRequire(process.cwd() + "/")("hardhat-atlas/package.json");
      for (const entry of Object.keys(exports).filter((key) => key !== "." && exports[key].import)) {
        const name = "hardhat-atlas" + entry.slice(1), imported = await import(name);
        const required = createRequire(process.cwd() + "/")(name);
        console.log(entry, Object.keys(required).every((key) => imported[key] === required[key]));
      }`;
    const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", script], {
      cwd: path.dirname(tarball),
    });
    expect(String(printed)).to.include("./sdk true").and.not.include("false");
  });
});
