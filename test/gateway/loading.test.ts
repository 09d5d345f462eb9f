import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect } from "chai";

describe("loading the gateway", () => {
  function loadedBy(entry: string): string[] {
    const script = "require(process.argv[1]); console.log(JSON.stringify(Object.keys(require.cache)))";
    const output = execFileSync(process.execPath, ["-e", script, path.join(__dirname, "../../dist/src", entry)]);
    const files = JSON.parse(String(output)).map((file: string) => file.split(path.sep).join("/"));
    return [
      ...new Set<string>(files.flatMap((file: string) => /(?<=src\/gateway\/)[\w-]+|zod(?=\/)/.exec(file) ?? [])),
    ];
  }

  it("leaves the server out of the test helpers and the wire format", () => {
    expect(loadedBy("testing")).to.deep.equal([]);
    expect(loadedBy("protocol/gateway-wire")).to.deep.equal(["zod"]);
  });

  it("leaves Hardhat, ethers and viem out of hardhat-atlas/auctioneer", () => {
    const script = 'require("hardhat-atlas/auctioneer"); console.log(Object.keys(require.cache).join("\\n"))';
    const files = String(execFileSync(process.execPath, ["-e", script], { cwd: path.join(__dirname, "../..") }));
    expect(files)
      .to.include("prom-client")
      .and.not.match(/node_modules.(hardhat3?|ethers|viem)[\\/]/);
  });

  it("leaves the gateway and its server out of the auctioneer", () => {
    expect(loadedBy("auctioneer")).to.deep.equal(["zod"]);
  });
});
