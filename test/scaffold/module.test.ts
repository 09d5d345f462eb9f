import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { type ModuleRequest, type ProjectLayout, scaffoldModule } from "../../src/scaffold/module";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

describe("scaffolding a module", () => {
  let layout: ProjectLayout;
  const at = (file: string) => path.join(layout.root, file);
  const read = (file: string) => readFileSync(at(file), "utf8");
  const files = () =>
    readdirSync(layout.root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => entry.name);
  const scaffold = (request: Partial<ModuleRequest> = {}) =>
    scaffoldModule(layout, { name: "Rebate", preset: "minimal", force: false, ...request });

  beforeEach(() => {
    const root = emptyFolder();
    const [sources, tests, typechain] = ["src", "spec/unit", "types"].map((folder) => path.join(root, folder));
    layout = { root, sources, tests, typechain };
  });

  it("writes the contract and its test in the project's own folders", () => {
    expect(scaffold()).to.deep.equal({ contract: at("src/Rebate.sol"), test: at("spec/unit/Rebate.test.ts") });
    expect(read("src/Rebate.sol")).to.include("contract Rebate is DAppControl").and.not.include("Minimal");
    expect(read("spec/unit/Rebate.test.ts")).to.include('import { Rebate__factory } from "../../types";');
  });

  it("writes all 21 flags by name, with three of them on", () => {
    scaffold();
    const flags = [...read("src/Rebate.sol").matchAll(/(\w+): (true|false)/g)];
    expect(flags).to.have.length(21);
    const on = flags.filter(([, , value]) => value === "true").map(([, name]) => name);
    expect(on).to.deep.equal(["zeroSolvers", "reuseUserOp", "verifyCallChainHash"]);
  });

  it("follows TypeChain's spelling of a name in lower case", () => {
    scaffold({ name: "myRebate", preset: " Minimal " });
    expect(read("src/myRebate.sol")).to.include("contract myRebate is");
    expect(read("spec/unit/myRebate.test.ts")).to.include("new MyRebate__factory()");
  });

  it("writes no test where it could not run", () => {
    delete layout.typechain;
    scaffold();
    expect(files()).to.deep.equal(["Rebate.sol"]);
  });

  const badNames = [
    "",
    "2Fast",
    "My Module",
    "Re$bate",
    "Rébate",
    "A{}",
    "Rebate\n",
    "../Rebate",
    "a\\b",
    "Rebate.sol",
  ];
  const takenNames = ["contract", "uint256", "msg", "DAppControl", "Address", "getBidValue", "IAtlas", "SafeERC20"];
  for (const name of [...badNames, ...takenNames, "A".repeat(101)]) {
    it(`refuses the name ${JSON.stringify(name.slice(0, 20))}`, async () => {
      await refusal("INVALID_NAME", () => scaffold({ name }));
      expect(readdirSync(layout.root)).to.deep.equal([]);
    });
  }

  it("refuses an unknown preset, and lists the known ones", async () => {
    expect(await refusal("UNKNOWN_PRESET", () => scaffold({ preset: "../modules" }))).to.include("minimal");
  });

  it("writes neither file when one exists, unless forced", async () => {
    scaffold();
    rmSync(at("src/Rebate.sol"));
    writeFileSync(at("spec/unit/Rebate.test.ts"), "mine");
    await refusal("FILE_EXISTS", scaffold);
    expect(files()).to.deep.equal(["Rebate.test.ts"]);
    expect(read("spec/unit/Rebate.test.ts")).to.equal("mine");

    scaffold({ force: true });
    expect(files()).to.have.members(["Rebate.sol", "Rebate.test.ts"]);
    expect(read("spec/unit/Rebate.test.ts")).to.include("Rebate__factory");
  });

  it("does not replace a folder, even when forced", async () => {
    mkdirSync(at("spec/unit/Rebate.test.ts"), { recursive: true });
    await refusal("FILE_EXISTS", () => scaffold({ force: true }));
    expect(files()).to.deep.equal([]);
  });

  it("leaves no contract behind when the test cannot be written", async () => {
    writeFileSync(at("spec"), "");
    await refusal("WRITE_FAILED", scaffold);
    expect(files()).to.deep.equal(["spec"]);
  });
});
