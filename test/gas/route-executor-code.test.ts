import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { creationCode } from "../../src/generated/bytecode/RouteExecutor";

const FILE = path.join(__dirname, "..", "..", "contracts", "kit", "RouteExecutorCode.sol");
const CODE = /(?<=hex")[\da-f]*/;
const SOURCES_HASH = /a264697066735822[\da-f]{68}/;

describe("RouteExecutorCode.sol", () => {
  it("holds what RouteExecutor compiles to", () => {
    const built = creationCode.slice(2);
    if (process.env.UPDATE_SNAPSHOTS === "1") writeFileSync(FILE, readFileSync(FILE, "utf8").replace(CODE, built));

    const [stored] = CODE.exec(readFileSync(FILE, "utf8"))!;

    // A comment changes only the hash. What else is in a compilation can change only the order of the code.
    const sameCode = stored.replace(SOURCES_HASH, "") === built.replace(SOURCES_HASH, "");
    const sameSources = stored.includes(SOURCES_HASH.exec(built)![0]);
    const advice = "RouteExecutor has changed. Run this test with UPDATE_SNAPSHOTS=1";
    expect(sameCode || sameSources, advice).to.equal(true);
  });
});
