import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold as scaffoldIn, type ScaffoldRequest } from "../../src/scaffold/scaffold";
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
  const scaffold = (request: Partial<ScaffoldRequest> = {}) =>
    scaffoldIn(layout, findPreset("module"), { name: "Rebate", ...request });

  beforeEach(() => {
    const root = emptyFolder();
    const [sources, tests, typechain] = ["src", "spec/unit", "types"].map((folder) => path.join(root, folder));
    layout = { root, sources, tests, typechain, esm: false, hardhat: 2, toolbox: true };
  });

  it("writes the contract and its test in the project's own folders", () => {
    expect(scaffold().files.map((file) => file.path)).to.deep.equal([
      at("src/Rebate.sol"),
      at("spec/unit/Rebate.test.ts"),
    ]);
    expect(read("src/Rebate.sol")).to.include("contract Rebate is DAppControl").and.not.include("Minimal");
    expect(read("spec/unit/Rebate.test.ts")).to.include('import { Rebate__factory } from "../../types";');
  });

  it("writes all 21 flags by name, with four of them on", () => {
    scaffold();
    const flags = [...read("src/Rebate.sol").matchAll(/(\w+): (true|false)/g)];
    expect(flags).to.have.length(21);
    const on = flags.filter(([, , value]) => value === "true").map(([, name]) => name);
    expect(on).to.deep.equal(["requirePreOps", "zeroSolvers", "reuseUserOp", "verifyCallChainHash"]);
  });

  it("gives --bid-token to the test, and says that the constructor takes it", () => {
    const bidToken = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
    expect(scaffold({ bidToken: bidToken.toLowerCase() }).notes.join()).to.include("constructor argument");
    expect(read("spec/unit/Rebate.test.ts")).to.include(`BID_TOKEN = "${bidToken}"`).and.include("(), BID_TOKEN)");
  });

  it("adds the line for @atlas/ to remappings.txt on Hardhat 3", () => {
    layout.hardhat = 3;
    scaffold();
    expect(read("remappings.txt")).to.equal("@atlas/=node_modules/hardhat-atlas/contracts/\n");
  });

  it("follows TypeChain's spelling of a name in lower case", () => {
    scaffold({ name: "myRebate" });
    expect(read("src/myRebate.sol")).to.include("contract myRebate is");
    expect(read("spec/unit/myRebate.test.ts")).to.include("new MyRebate__factory()");
  });

  it("writes a JavaScript test for a project without TypeChain, as .cjs among ES modules", () => {
    delete layout.typechain;
    scaffold();
    expect(read("spec/unit/Rebate.test.js")).to.include('await ethers.getContractFactory("Rebate")');
    layout.esm = true;
    expect(scaffold({ name: "Other" }).files[1].path).to.equal(at("spec/unit/Other.test.cjs"));
  });

  it("writes nothing in a dry run, and refuses what a real run would", async () => {
    const { files: planned, written } = scaffold({ dryRun: true });
    expect([written, readdirSync(layout.root)]).to.deep.equal([false, []]);
    expect(scaffold().files).to.deep.equal(planned);
    await refusal("FILE_EXISTS", () => scaffold({ dryRun: true }));
  });

  it("refuses a name that another file declares, but not one that it only mentions", async () => {
    mkdirSync(at("src/old"), { recursive: true });
    writeFileSync(
      at("src/old/All.sol"),
      "\uFEFFabstract contract\r\nrebate {} /* contract Other */ contract Others {}",
    );
    expect(await refusal("INVALID_NAME", () => scaffold({ force: true }))).to.include("All.sol");
    expect(scaffold({ name: "Other" }).written).to.equal(true);
  });

  it("finds a taken name in a file that is not UTF-8", async () => {
    mkdirSync(at("src"));
    for (const encoding of ["utf16le", "latin1"] as const) {
      writeFileSync(at("src/Old.sol"), "// Caf\u00e9\ncontract Rebate {}", encoding);
      expect(await refusal("INVALID_NAME", scaffold), encoding).to.include("Old.sol");
    }
  });

  it("refuses a name under which TypeChain's types would not compile", async () => {
    for (const name of ["Promise", "result"]) {
      expect(await refusal("INVALID_NAME", () => scaffold({ name }))).to.include("TypeChain");
    }
  });

  it("writes nothing when an option is refused", async () => {
    await refusal("ILLEGAL_CALL_CONFIG", () => scaffold({ with: "multipleSuccessfulSolvers" }));
    await refusal("INVALID_ARGUMENT", () => scaffold({ bidToken: "usdc" }));
    expect(readdirSync(layout.root)).to.deep.equal([]);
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
  const takenNames = [
    "contract",
    "uint256",
    "msg",
    "DAppControl",
    "Address",
    "getBidValue",
    "IAtlas",
    "SafeERC20",
    "Claims",
    "IKitAtlas",
  ];
  for (const name of [...badNames, ...takenNames, "A".repeat(101)]) {
    it(`refuses the name ${JSON.stringify(name.slice(0, 20))}`, async () => {
      await refusal("INVALID_NAME", () => scaffold({ name }));
      expect(readdirSync(layout.root)).to.deep.equal([]);
    });
  }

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
