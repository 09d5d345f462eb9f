import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { isAtlasError } from "../../src/base/errors";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset, listPresets, type Preset } from "../../src/scaffold/presets";
import { scaffold, type ScaffoldRequest } from "../../src/scaffold/scaffold";
import { parseSource } from "../../src/scaffold/syntax/tree";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const VIEM = { toolbox: false, viem: "node:test" } as const;

describe("the forms of a generated test", () => {
  let root: string;
  beforeEach(() => void (root = emptyFolder()));

  function make(
    project: Partial<ProjectLayout>,
    request: Partial<ScaffoldRequest> = {},
    preset = findPreset("module"),
  ) {
    const [sources, tests, typechain] = ["contracts", "test", "types"].map((folder) => path.join(root, folder));
    const layout = { root, sources, tests, typechain, esm: true, hardhat: 3, toolbox: true, ...project } as const;
    const { files, notes, testCommand } = scaffold(layout, preset, { name: "Rebate", dryRun: true, ...request });
    const names = files.map((file) => path.relative(root, file.path).replaceAll(path.sep, "/"));
    return { names, texts: files.map(({ text }) => text), notes: notes.join("\n"), testCommand };
  }

  it("follow the project's toolbox", () => {
    const [mocha, viem] = [make({}), make(VIEM)];
    expect([mocha.names[1], viem.names[1]]).to.deep.equal(["test/Rebate.test.ts", "test/Rebate.test.ts"]);
    expect(mocha.texts[1])
      .to.include('"chai"')
      .and.include('"../types/index.js"')
      .and.not.match(/viem|node:/);
    expect(viem.texts[1])
      .to.include('"node:test"')
      .and.not.match(/ethers|chai/);
    expect(mocha.notes + viem.notes).not.to.include("npm install");
    expect(make({ ...VIEM, viem: "mocha" }).texts[1]).not.to.include("node:test");
  });

  it("are Solidity where only that runs, and else Mocha with the way to get it", () => {
    expect(make({ toolbox: false }).names).to.deep.equal(["contracts/Rebate.sol", "test/Rebate.t.sol"]);
    const bare = make({ toolbox: false, hardhat: 2 });
    expect(bare.names[1]).to.equal("test/Rebate.test.ts");
    expect(bare.notes).to.include("npm install --save-dev @nomicfoundation/hardhat-toolbox@6");
    writeFileSync(path.join(root, "foundry.toml"), "");
    expect(make({ toolbox: false, hardhat: 2 })).to.include({ testCommand: "forge test" });
  });

  it("are those that --tests lists, each in its runner's folder", () => {
    const testFolders = { viem: path.join(root, "node"), solidity: path.join(root, "sol", "unit") };
    const { names, texts, notes } = make({ testFolders, viem: "node:test" }, { tests: " Solidity, VIEM mocha,viem" });
    expect(names.slice(1)).to.deep.equal(["test/Rebate.test.ts", "node/Rebate.test.ts", "sol/unit/Rebate.t.sol"]);
    expect(texts[3]).to.include('"../../contracts/Rebate.sol"');
    expect(notes).not.to.include("share a folder");
  });

  it("get two names in one folder, and a note on the runners", () => {
    expect(make({}, { tests: "mocha,viem" }).names).to.include("test/Rebate.viem.test.ts");
    const { names, notes } = make(VIEM, { tests: "mocha,viem" });
    expect(names.slice(1)).to.deep.equal(["test/Rebate.mocha.test.ts", "test/Rebate.test.ts"]);
    expect(notes).to.include("hardhat-toolbox-mocha-ethers").and.include("share a folder");
  });

  it("are refused if unknown, or not among the preset's", async () => {
    for (const tests of ["", ",", "jest", "mocha,forge"]) await refusal("INVALID_ARGUMENT", () => make({}, { tests }));
    const preset: Preset = { ...findPreset("module"), tests: ["mocha", "viem"] };
    const message = await refusal("INVALID_ARGUMENT", () => make({}, { tests: "solidity" }, preset));
    expect(message).to.include("--tests mocha or viem");
    expect(make({ toolbox: false }, {}, preset).names[1]).to.equal("test/Rebate.test.ts");
  });

  it("come with the command for the packages that the project lacks", () => {
    const preset = { ...findPreset("module"), packages: ["@a/has@1", "@a/lacks@^2.1", "plain"] };
    const { notes } = make({ findPackage: (name) => (name === "@a/has" ? root : undefined) }, {}, preset);
    expect(notes).to.include('npm install --save-dev "@a/lacks@^2.1" plain');
  });

  it("import a contract under another name in Solidity, where AtlasTest would hide its own", () => {
    const solidity = (name: string) => make({}, { name, tests: "solidity" }).texts[1];
    expect(solidity("Auction")).to.include("Auction as AuctionContract").and.include("new AuctionContract(");
    expect(solidity("Rebate")).to.include("new Rebate(").and.not.include("RebateContract");
    const solver = make({}, { name: "Auction", tests: "solidity" }, findPreset("solver", "direct")).texts[1];
    expect(solver).to.include("IAuctionRouter, Auction as AuctionContract").and.not.include("DirectSolver");
  });

  it("have the same cases for Mocha and viem, for every preset on both Hardhats", () => {
    const titles = (text: string) => text.match(/^ *it\(".*"/gm);
    for (const [index, preset] of [...listPresets("module"), ...listPresets("solver")].entries()) {
      const project = index % 2 ? ({ hardhat: 2, typechain: undefined } as const) : {};
      const [, mocha, viem] = make(project, { tests: "mocha,viem" }, preset).texts;
      expect(titles(mocha), preset.name).to.deep.equal(titles(viem)).and.have.length.above(8);
      for (const text of [mocha, viem]) {
        expect(parseSource(text).errors, preset.name).to.be.empty;
        expect(text, preset.name).not.to.match(new RegExp(`// #|ThisContract|${preset.placeholder}`));
      }
    }
  });

  describe("--dir", () => {
    it("picks a subfolder of each folder, and the imports follow", () => {
      for (const dir of ["a/b c", "./a\\b c/", "contracts/a/b c"]) {
        const { names, texts } = make({}, { dir, tests: "mocha,solidity" });
        expect(names).to.deep.equal([
          "contracts/a/b c/Rebate.sol",
          "test/a/b c/Rebate.test.ts",
          "test/a/b c/Rebate.t.sol",
        ]);
        expect(texts[1]).to.include('"../../../types/index.js"');
        expect(texts[2]).to.include('"../../../contracts/a/b c/Rebate.sol"');
      }
    });

    it("is refused if it leaves the folders, or cannot stand in an import", async () => {
      for (const dir of [
        "",
        "..",
        "a/../..",
        "/tmp",
        "C:\\a",
        ".git",
        "node_modules",
        'a"b',
        "a\nb",
        "a".repeat(201),
      ]) {
        await refusal("INVALID_ARGUMENT", () => make({}, { dir, dryRun: false }));
      }
      expect(readdirSync(root)).to.deep.equal([]);
    });

    it("is refused or stays inside, whatever is typed", () => {
      const typed = fc.string({ unit: fc.constantFrom("a", ".", "..", "/", "\\", " ", "contracts", '"', "é") });
      for (const dir of fc.sample(typed, { seed: 16, numRuns: 60 })) {
        try {
          expect(make(VIEM, { dir }).names.join()).to.match(/^contracts\/[\w ./]+,test\/[\w ./]+$/);
        } catch (error) {
          if (!isAtlasError(error)) throw error;
        }
      }
    });
  });
});
