import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { atlasRemappings, type Remappings, targetOf } from "../../src/hardhat/remappings";
import { addRemappings, resolveImports } from "../../src/hardhat/v2/imports";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { addAtlasRemapping } from "../../src/scaffold/remappings-file";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const SPELLINGS = ["@atlas/", "@atlas/contracts/", "atlas/", "atlas/contracts/"];
const OURS = "hardhat-atlas/contracts";
const AUDITED = "lib/atlas/src/contracts";
const config = (contracts: string) => ({ npmSolc: false, contracts, deployments: {} });

describe("the @atlas/ prefix", () => {
  const remap = (contracts: string) => atlasRemappings(hre.config.paths.root, config(contracts));

  it("stands for a folder of the project or of a package", () => {
    for (const folder of ["contracts", "@openzeppelin/contracts/utils"]) {
      expect(remap(folder)).to.deep.equal(Object.fromEntries(SPELLINGS.map((prefix) => [prefix, `${folder}/`])));
    }
  });

  it("refuses a folder that is in neither", () => refusal("INVALID_CONFIG", () => remap("lib/missing")));
});

describe("a project's own remappings on Hardhat 2", () => {
  const root = emptyFolder();
  for (const folder of [`node_modules/${OURS}`, AUDITED])
    mkdirSync(path.join(root, folder, "dapp"), { recursive: true });

  type Order = (own: Remappings, plugin: (earlier: Remappings) => Promise<Remappings>) => Promise<Remappings>;
  const ORDERS: Record<string, Order> = {
    "before the plugin": (own, plugin) => plugin(own),
    "after the plugin": async (own, plugin) => ({ ...(await plugin({})), ...own }),
    "after the plugin, as defaults": async (own, plugin) => ({ ...own, ...(await plugin({})) }),
  };
  const replacing: Order = async (own) => own;

  function project(own: Remappings, order: Order, contracts = OURS) {
    const run = (): Promise<Remappings> => order(own, (earlier) => addRemappings(environment, earlier));
    const environment = {
      config: { paths: { root }, atlas: config(contracts) },
      run,
    } as unknown as HardhatRuntimeEnvironment;
    return { environment, run };
  }

  for (const [name, order] of Object.entries(ORDERS)) {
    it(`win in every spelling when they are added ${name}`, async () => {
      for (const [prefix, target, spellings] of [
        ["@atlas/", `${AUDITED}/`, SPELLINGS],
        ["@atlas", `./${AUDITED}`, SPELLINGS],
        ["@atlas/contracts/", `${AUDITED}/`, SPELLINGS],
        ["@atlas/", "lib/atlas/src/", SPELLINGS.slice(1)],
      ] as const) {
        const remappings = await project({ [prefix]: target }, order).run();
        for (const spelling of spellings) {
          expect(targetOf(remappings, `${spelling}dapp/A.sol`), spelling).to.equal(`${AUDITED}/dapp/A.sol`);
        }
      }
    });
  }

  it("never lead to the package's bases once atlas.contracts names others", async () => {
    const own = { "@atlas/": `node_modules/${OURS}/` };
    expect(await project(own, ORDERS["before the plugin"], AUDITED).run()).to.include({ "@atlas/": `${AUDITED}/` });
    const { environment } = project(own, replacing, AUDITED);
    expect(await refusal("INVALID_CONFIG", () => resolveImports(environment, async () => {}))).to.include("unaudited");
  });

  it("are named in the error when they replace the plugin's", async () => {
    const { environment } = project({ "forge-std/": "lib/forge-std/src/" }, replacing);
    const missing = Object.assign(new Error("HH411"), { messageArguments: { library: "@atlas/types" } });
    const message = await refusal("INVALID_CONFIG", () => resolveImports(environment, () => Promise.reject(missing)));
    expect(message).to.include("dropped").and.include("order");
  });
});

describe("the line in remappings.txt", () => {
  const LINE = `@atlas/=node_modules/${OURS}/`;
  function add(files: Record<string, string | Buffer>, changes: Partial<ProjectLayout> = {}, dryRun = false) {
    const root = emptyFolder();
    for (const [name, content] of Object.entries(files)) writeFileSync(path.join(root, name), content);
    const layout = { root, hardhat: 3, ...changes } as ProjectLayout;
    const notes = [...addAtlasRemapping(layout, dryRun), ...addAtlasRemapping(layout, dryRun)];
    const file = path.join(root, "remappings.txt");
    return { notes, bytes: existsSync(file) ? readFileSync(file) : undefined };
  }

  it("is added once, in the file's encoding and line ends", () => {
    const encodings = [
      (text: string) => Buffer.from(text, "latin1"),
      (text: string) => Buffer.from(`\ufeff${text}`),
      (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
      (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    ];
    for (const encode of encodings) {
      for (const [before, added] of [
        ["", `${LINE}\n`],
        ["# café\r\n# @atlas/=old/\r\na/=b/", `\r\n${LINE}\r\n`],
        ["a/=b/\n", `${LINE}\n`],
      ]) {
        expect(add({ "remappings.txt": encode(before) }).bytes).to.deep.equal(encode(before + added));
      }
    }
  });

  it("makes the file, for the bases that the config names", () => {
    expect(String(add({}).bytes)).to.equal(`${LINE}\n`);
    expect(String(add({}, { otherBases: "@team/atlas/src" }).bytes)).to.equal(
      "@atlas/=node_modules/@team/atlas/src/\n",
    );
  });

  it("is left out on Hardhat 2, in a dry run, and where the project has its own", () => {
    expect(add({}, { hardhat: 2 }).bytes).to.equal(undefined);
    expect(add({}, {}, true).bytes).to.equal(undefined);
    expect(add({ "foundry.toml": `remappings = ["a/=b/", "@atlas/=${AUDITED}/"]` }).bytes).to.equal(undefined);
    for (const own of [
      `@atlas/=${AUDITED}/`,
      `\ufeff  @atlas=${AUDITED}\r\n`,
      `a/=b/\n@atlas/contracts/=${AUDITED}/`,
    ]) {
      expect(add({ "remappings.txt": own })).to.deep.equal({ notes: [], bytes: Buffer.from(own) });
    }
  });

  it("is shown when the file cannot be written", () => {
    const root = emptyFolder();
    mkdirSync(path.join(root, "remappings.txt"));
    expect(addAtlasRemapping({ root, hardhat: 3 } as ProjectLayout).join())
      .to.include("EISDIR")
      .and.include(LINE);
  });
});
