import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { parse } from "smol-toml";
import { foundryChange, solidityTestFolder } from "../../src/scaffold/foundry-config";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { emptyFolder } from "../support/scratch";

const BYTECODE = { access: "read", path: "node_modules/hardhat-atlas/dist/bytecode" };
const REMAPPINGS = [
  "@atlas/=node_modules/hardhat-atlas/contracts/",
  "hardhat-atlas/=node_modules/hardhat-atlas/",
  "@openzeppelin/contracts/=node_modules/@openzeppelin/contracts/",
];

describe("foundry.toml after a scaffold", () => {
  let layout: ProjectLayout;
  const at = (file: string) => path.join(layout.root, file);
  const profileOf = (text: string) =>
    (parse(text.replace("\uFEFF", "")).profile as { default: Record<string, unknown> }).default;
  const change = (text: string | Buffer) => {
    writeFileSync(at("foundry.toml"), text);
    const { file, notes } = foundryChange(layout, false);
    return { text: file?.text, notes: notes.join("\n") };
  };

  beforeEach(() => {
    const root = emptyFolder();
    const [sources, tests] = [path.join(root, "src"), path.join(root, "spec")];
    layout = { root, sources, tests, esm: false, hardhat: 2, toolbox: false };
  });

  it("is new on Hardhat 2, and stays as it is the second time", () => {
    const run = (name: string, dryRun = false) =>
      scaffold(layout, findPreset("module"), { name, tests: "solidity", dryRun });
    expect(run("Rebate", true).notes.join()).to.include("would also add");
    expect(existsSync(at("foundry.toml"))).to.equal(false);
    run("Rebate");
    const text = readFileSync(at("foundry.toml"), "utf8");
    expect(profileOf(text)).to.deep.include({ src: "src", test: "spec", remappings: REMAPPINGS });
    expect(profileOf(text).fs_permissions).to.deep.include(BYTECODE);
    expect(run("Other").notes).to.deep.equal([]);
    expect(readFileSync(at("foundry.toml"), "utf8")).to.equal(text);
  });

  it("is not made for Hardhat 3, which runs the test itself", () => {
    expect(foundryChange({ ...layout, hardhat: 3 }, false)).to.deep.equal({ notes: [] });
  });

  it("keeps the mark, line ends, comments and other profiles", () => {
    const ci = "[profile.ci]\r\nremappings = ['x/=y/']\r\n";
    const { text } = change(
      `\uFEFF# mine\r\n[profile.default] # here\r\nfs_permissions = [{ access = "read", path = "a" }]\r\n${ci}`,
    );
    expect(text)
      .to.match(/^\uFEFF# mine\r\n\[profile.default\] # here\r\n/)
      .and.include(ci)
      .and.not.match(/[^\r]\n/);
    expect(profileOf(text!)).to.deep.equal({
      remappings: REMAPPINGS,
      fs_permissions: [BYTECODE, { access: "read", path: "a" }],
    });
  });

  it("gets nothing that the project has in another way", () => {
    mkdirSync(at("lib/openzeppelin-contracts"), { recursive: true });
    writeFileSync(at("remappings.txt"), "@atlas/=lib/atlas/\n");
    const own =
      '[profile.default]\nremappings = ["hardhat-atlas=x"]\nfs_permissions = [{ access = "read-write", path = "./" }]';
    expect(change(own)).to.deep.equal({ text: undefined, notes: "" });
  });

  it("follows the package in a workspace", () => {
    layout.findPackage = (name) => path.join(layout.root, "..", "node_modules", name);
    const { text, notes } = change("");
    expect(profileOf(text!).remappings).to.include("hardhat-atlas/=../node_modules/hardhat-atlas/");
    expect(notes).to.include("ATLAS_BYTECODE=../node_modules/hardhat-atlas/dist/bytecode");
  });

  it("keeps an EVM that is too old, with a note", () => {
    for (const line of ['evm_version = "paris"', 'solc = "0.8.22"']) {
      expect(change(`[profile.default]\n${line}`).notes).to.include('evm_version = "cancun"');
    }
    expect(change('[profile.default]\nsolc = "0.8.28"').notes).not.to.include("evm_version");
  });

  it("is left alone, with the lines to add, if it cannot be edited safely", () => {
    const tables = '[profile.default]\n[[profile.default.fs_permissions]]\naccess = "read"\npath = "a"';
    for (const given of ["[profile", tables, 'profile = "x"', Buffer.from("\uFEFF[profile.default]", "utf16le")]) {
      const { text, notes } = change(given);
      expect(text).to.equal(undefined);
      expect(notes).to.include("Could not edit").and.include(BYTECODE.path);
    }
  });

  it("decides the folder of a Solidity test", () => {
    change("");
    expect(solidityTestFolder(layout)).to.equal(at("test"));
    change('[profile.default]\ntest = "test/forge"');
    expect(solidityTestFolder(layout)).to.equal(at("test/forge"));
  });

  it("has the permission or a note, whatever lines it had", () => {
    const line = fc.constantFrom(
      ...["[profile.default]", "[profile.ci]", "[fmt]", "# remappings = [", 'x = """', '"""', "]", "test = 1"],
      ...["remappings = [", "remappings = []", "remappings = 1", "fs_permissions = [1]", "fs_permissions = []"],
    );
    for (const lines of fc.sample(fc.array(line, { maxLength: 5 }), { seed: 16, numRuns: 300 })) {
      const { text, notes } = change(lines.join("\n"));
      if (text === undefined) expect(notes).to.include("Could not edit");
      else expect(profileOf(text).fs_permissions).to.deep.include(BYTECODE);
    }
  });
});
