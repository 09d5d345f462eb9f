import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import * as sdk from "../../src/sdk";
import * as actions from "../../src/sdk/actions";

const read = (file: string) => readFileSync(path.join(__dirname, "..", "..", file), "utf8");

describe("hardhat-atlas/sdk", () => {
  it("exports these values and no others", () => {
    expect(Object.keys(sdk)).to.have.members([
      "AtlasError",
      "buildObjective",
      "buildPlan",
      "connectAtlas",
      "decodeCallConfig",
      "decodeObjective",
      "decodeSolverOutcome",
      "deployAtlas",
      "encodeCallConfig",
      "isAtlasError",
      "orderBids",
      "orderCalls",
      "validateCallConfig",
    ]);
  });

  it("documents every export and every method of the client", () => {
    const exported = [...read("src/sdk/index.ts").matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) => list.match(/\w+/g)!);
    const documented = new Set(read("docs/sdk.md").match(/(?<=`)\w+/g));
    const missing = [...exported, ...Object.keys(actions)].filter((name) => name !== "type" && !documented.has(name));
    expect(missing).to.deep.equal([]);
  });
});
