import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import * as actions from "../../src/sdk/actions";

const read = (file: string) => readFileSync(path.join(__dirname, "..", "..", file), "utf8");

describe("hardhat-atlas/sdk", () => {
  it("documents every method of the client", () => {
    const documented = new Set(read("docs/sdk.md").match(/(?<=`)\w+/g));
    const missing = Object.keys(actions).filter((name) => !documented.has(name));
    expect(missing).to.deep.equal([]);
  });
});
