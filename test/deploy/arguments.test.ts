import { mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { AbiCoder, ParamType, Wallet } from "ethers";
import fc from "fast-check";
import { planArguments } from "../../src/deploy/arguments";
import { coerce } from "../../src/deploy/arguments/coerce";
import { readArguments } from "../../src/deploy/arguments/read";
import type { Deployable } from "../../src/deploy/deployable";
import { isAtlasError } from "../../src/base/errors";
import { refusal } from "../support/refusal";
import { scratchFolder } from "../support/scratch";

const KEY = `0x${"7".repeat(64)}`;
const { address: ACCOUNT } = new Wallet(KEY);
const as = (type: string, value: unknown) => coerce(value, ParamType.from(type), "x");

function saved(name: string, content: string | Buffer) {
  const file = path.join(mkdtempSync(path.join(scratchFolder(), "args ")), name);
  writeFileSync(file, content);
  return file;
}

describe("constructor arguments", () => {
  const json = '[\r\n  "é",\r\n  5\r\n]\r\n';
  const utf16 = Buffer.from(`\uFEFF${json}`, "utf16le");
  const files: [string, string | Buffer][] = [
    ["plain.json", json],
    ["MARKED.JSON", `\uFEFF${json}`],
    ["le.json", utf16],
    ["be.json", Buffer.from(utf16).swap16()],
    ["unmarked.json", utf16.subarray(2)],
    ["common.js", `module.exports = ${json}`],
    ["module.mjs", `export default ${json}`],
  ];
  for (const [name, content] of files) {
    it(`are read from ${name}`, async () =>
      expect(await readArguments([], saved(name, content))).to.deep.equal(["é", 5]));
  }

  const unreadable: [string, string | Buffer, string][] = [
    ["latin.json", Buffer.from(json, "latin1"), "neither UTF-8 nor UTF-16"],
    ["broken.json", `[\n"${KEY}" 1]`, "line 2"],
    ["wide.js", utf16, "save it as UTF-8"],
    ["huge.json", " ".repeat(2 ** 20 + 1), "larger than 1 MiB"],
    ["number.json", "5", "neither an array"],
  ];
  for (const [name, content, reason] of unreadable) {
    it(`are not read from ${name}`, async () => {
      const message = await refusal("INVALID_ARGUMENT", () => readArguments([], saved(name, content)));
      expect(message).to.include(reason).and.not.include(KEY);
    });
  }

  it("have one spelling, however they were typed", () => {
    expect([" 0x10 ", "1_6", 16, 16n].map((value) => as("uint8", value))).to.deep.equal(Array(4).fill("16"));
    expect(["FALSE", false, "True"].map((value) => as("bool", value))).to.deep.equal([false, false, true]);
    expect(as("address", ACCOUNT.toUpperCase())).to.equal(ACCOUNT);
    expect(as("(int8 _a, bytes2 b)[1]", '[{ "B": "0xABCD", "a": -1 }]')).to.deep.equal([["-1", "0xabcd"]]);
  });

  const wrong = {
    uint8: ["256", "", "1.5", "-1", null],
    uint256: [2 ** 60],
    bool: ["no", 0],
    address: [KEY],
    bytes4: ["0x12"],
  };
  for (const [type, values] of Object.entries({ ...wrong, string: [5], "uint8[2]": ["[1]", "1,2"] })) {
    it(`are refused when they are no ${type}`, async () => {
      for (const value of values) expect(await refusal("INVALID_ARGUMENT", () => as(type, value))).not.to.include(KEY);
    });
  }

  it("are encodable or clearly refused, whatever is given", () => {
    const types = fc.constantFrom(
      "uint64",
      "int8",
      "bool",
      "address",
      "bytes",
      "string",
      "bool[]",
      "(string a, uint8[] b)",
    );
    const property = fc.property(types, fc.oneof(fc.anything(), fc.json()), (type, value) => {
      try {
        AbiCoder.defaultAbiCoder().encode([type], [as(type, value)]);
      } catch (error) {
        expect(isAtlasError(error), String(error)).to.equal(true);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  const orders: [Deployable["kind"], string[], string[], string[]][] = [
    ["module", ["address a", "uint8 b"], ["1"], ["ATLAS", "1"]],
    ["module", ["address _weth", "address _atlas"], [], ["WETH", "ATLAS"]],
    ["module", ["uint8 b"], ["1"], ["1"]],
    ["solver", ["address a", "address b", "address c"], [ACCOUNT], ["WETH", "ATLAS", ACCOUNT]],
    ["solver", ["address atlas", "address owner", "address weth"], [ACCOUNT], ["ATLAS", ACCOUNT, "WETH"]],
  ];
  for (const [kind, types, given, filled] of orders) {
    it(`are filled in for a ${kind} with (${types.join(", ")})`, () => {
      const contract = {
        name: "A",
        kind,
        parameters: types.map((type) => ParamType.from(type)),
      } as unknown as Deployable;
      expect(planArguments(contract, given).fill({ atlas: "ATLAS", weth: "WETH" })).to.deep.equal(filled);
    });
  }
});
