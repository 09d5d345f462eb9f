import { Script } from "node:vm";
import { expect } from "chai";
import { listPresets } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { emptyFolder } from "../support/scratch";
import { compileSolidity } from "../support/solc";

const IN_FASTLANE_SOURCES =
  /^(dapp\/DAppControl|solver\/SolverBase\w*|types\/\w+|interfaces\/I(Atlas|ExecutionEnvironment)|libraries\/SafeBlockNumber)$/;

describe("every preset", () => {
  const root = emptyFolder();
  const layout = { root, sources: root, tests: root, esm: false, hardhat: 2, toolbox: true } as const;
  const rendered = [...listPresets("module"), ...listPresets("solver")].map((preset, index) => {
    const [contract, test] = scaffold(layout, preset, { name: `Mine${index}`, dryRun: true }).files;
    return { preset, contract: contract.text, test: test.text };
  });
  const sourcesOf = (cancun: boolean) =>
    Object.fromEntries(
      rendered.flatMap(({ preset, contract }, index) =>
        !!preset.cancun === cancun ? [[`Mine${index}.sol`, contract]] : [],
      ),
    );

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
    const target = `// SPDX-License-Identifier: MIT\npragma solidity ^0.8.22;\nimport "@atlas/objective/ObjectiveTarget.sol";`;
    const oldest = { solc: "solc-0.8.22", openzeppelin: "openzeppelin-5.0", bytecode: true };
    expect(compileSolidity({ ...sourcesOf(false), "Target.sol": target }, oldest).problems).to.deep.equal([]);
  });

  it("takes from @atlas/ only what FastLane's sources have, and from the package nothing that imports a base", () => {
    const { sources } = compileSolidity({ ...sourcesOf(false), ...sourcesOf(true) }, { evmVersion: "cancun" }).input;
    const ours = Object.keys(sources).filter((name) => name.startsWith("hardhat-atlas/"));

    const importsNoBase = /^hardhat-atlas\/contracts\/((kit|standalone)\/|interfaces\/IRouteExecutor\.sol$)/;
    expect(ours.filter((name) => !importsNoBase.test(name))).to.deep.equal([]);
    expect(ours.filter((name) => sources[name].content.includes('"@atlas/'))).to.deep.equal([]);
    for (const { contract } of rendered) {
      for (const file of contract.match(/(?<="@atlas\/)[\w/]+/g) ?? []) expect(file).to.match(IN_FASTLANE_SOURCES);
    }
  });

  it("needs Cancun only if it is the objective module, which compiles with the oldest OpenZeppelin too", () => {
    const needy = rendered.filter(({ preset }) => preset.cancun);
    expect(needy.map(({ preset }) => [preset.kind, preset.name])).to.deep.equal([["module", "objective"]]);
    const settings = { openzeppelin: "openzeppelin-5.0", evmVersion: "cancun", bytecode: true };
    expect(compileSolidity(sourcesOf(true), settings).problems).to.deep.equal([]);
  });
});
