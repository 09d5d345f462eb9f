import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";

describe("loading hardhat-atlas/solver", () => {
  it("loads no bytecode of the runtime or of a mock, and no test helper", () => {
    const script = `require("hardhat-atlas/solver"); console.log(JSON.stringify(Object.keys(require.cache)));`;
    const root = path.join(__dirname, "..", "..");
    const files = (JSON.parse(String(execFileSync(process.execPath, ["-e", script], { cwd: root }))) as string[])
      .map((file) => path.relative(path.join(root, "dist", "src"), file).replaceAll(path.sep, "/"))
      .filter((file) => !file.startsWith(".."));
    expect(files).to.include("solver/index.js");
    expect(files.filter((file) => file.startsWith("testing/"))).to.deep.equal([]);

    // A probe runs in an eth_call, and is never deployed.
    const withCode = (file: string) =>
      /0x[\da-f]{500}/.test(readFileSync(path.join(root, "dist", "src", file), "utf8"));
    const probes = readdirSync(path.join(root, "artifacts", "contracts", "probes"), {
      recursive: true,
      encoding: "utf8",
    });
    // The entry exports the executor's factory, for users to deploy.
    const allowed = [...probes.map((file) => path.basename(file, ".json")), "RouteExecutor__factory"];
    expect(files.filter((file) => withCode(file) && !allowed.includes(path.basename(file, ".js")))).to.deep.equal([]);
  });
});
