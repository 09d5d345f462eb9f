import { Script } from "node:vm";
import { expect } from "chai";
import { listPresets } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { emptyFolder } from "../support/scratch";
import { compileSolidity } from "../support/solc";

describe("every preset", () => {
  const root = emptyFolder();
  const layout = { root, sources: root, tests: root, esm: false };
  const rendered = [...listPresets("module"), ...listPresets("solver")].map((preset, index) => {
    const [contract, test] = scaffold(layout, preset, { name: `Mine${index}`, dryRun: true }).files;
    return { preset, contract: contract.text, test: test.text };
  });

  it("shows where the user's logic goes, and keeps no trace of the template", () => {
    for (const { preset, contract, test } of rendered) {
      expect(contract, preset.name).to.include("Your logic goes here");
      expect(contract + test, preset.name).not.to.match(new RegExp(`// #|${preset.placeholder}`));
    }
  });

  it("has a test that is valid JavaScript too", () => {
    for (const { preset, test } of rendered) expect(() => new Script(test), preset.name).not.to.throw();
  });

  it("compiles with the oldest compiler and OpenZeppelin that the bases allow", () => {
    const sources = Object.fromEntries(rendered.map(({ contract }, index) => [`Mine${index}.sol`, contract]));
    const oldest = { solc: "solc-0.8.22", openzeppelin: "openzeppelin-5.0", bytecode: true };
    expect(compileSolidity(sources, oldest).problems).to.deep.equal([]);
  });
});
