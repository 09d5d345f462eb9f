import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { AbiCoder, ParamType, Wallet } from "ethers";
import fc from "fast-check";
import { planArguments } from "../../src/deploy/arguments";
import { readArguments } from "../../src/deploy/arguments/read";
import type { Deployable } from "../../src/deploy/deployable";
import { readRecord } from "../../src/deploy/record/file";
import { resolveConfig } from "../../src/hardhat/config";
import { scratchFolder } from "../support/scratch";
import { fuzz, junk, KEY, near, saved, spoiled } from "./inputs";

const { address: ADDRESS } = new Wallet(KEY);
const jsonValues = fc.oneof(junk, fc.jsonValue({ maxDepth: 2 }), near(ADDRESS));
const anyValues = fc.oneof(
  jsonValues,
  fc.anything({ maxDepth: 1, withBigInt: true, withNullPrototype: true, withMap: true, withSparseArray: true }),
);
const asJson = (value: unknown) => JSON.stringify(value, null, 1);
const deep = fc.constantFrom("[".repeat(50_000) + "]".repeat(50_000), "null", "7", '""');

describe("files and settings, on random input", () => {
  let folder: string;
  before(() => (folder = mkdtempSync(path.join(scratchFolder(), "fuzz "))));
  function write(bytes: Buffer) {
    writeFileSync(path.join(folder, "input.json"), bytes);
    return path.join(folder, "input.json");
  }

  describe("constructor arguments", () => {
    const types = ["address atlas", "address owner", "uint96[2] fees", "(string note, bytes4 tag, bool[] on) terms"];
    const parameters = types.map((type) => ParamType.from(type));
    const contract = { name: "Rebate", kind: "module", parameters } as unknown as Deployable;
    const sound = { owner: ADDRESS, fees: [1, "2"], terms: { note: "é", tag: "0x01020304", on: [true, "false"] } };
    const encode = (given: Parameters<typeof planArguments>[1]) =>
      AbiCoder.defaultAbiCoder().encode(parameters, planArguments(contract, given).fill({ atlas: ADDRESS }));

    it("from a JSON file are encodable or refused", () => {
      const texts = fc.oneof({ weight: 9, arbitrary: spoiled(sound, jsonValues).map(asJson) }, deep);
      return fuzz(saved(texts), 150, async (bytes) => encode(await readArguments([], write(bytes))));
    });

    it("that a script exports are encodable or refused", () =>
      fuzz(spoiled(sound, anyValues), 150, (given) => encode(given as typeof sound)));
  });

  it("a record is read or refused, and is left as it is", () => {
    const sound = JSON.parse(readFileSync(path.join(__dirname, "../deploy/formats/1.json"), "utf8"));
    const texts = fc.oneof({ weight: 9, arbitrary: spoiled(sound, jsonValues).map(asJson) }, deep);
    return fuzz(saved(texts), 150, (bytes) => {
      const file = write(bytes);
      try {
        expect(readRecord(file, 8453)).to.include({ chainId: 8453, format: 1 });
      } finally {
        expect(readFileSync(file).equals(bytes)).to.equal(true);
      }
    });
  });

  it("the config is refused, or resolves to one that resolves to itself", () => {
    const deployments = { 1: ADDRESS, 8453: { atlas: ADDRESS, sorter: ADDRESS, weth: ADDRESS } };
    const sound = { atlas: { npmSolc: true, contracts: "lib/atlas", deployments } };
    return fuzz(spoiled(sound, anyValues), 250, (given) => {
      const config = resolveConfig(folder, (given as typeof sound).atlas);
      expect(Object.keys(config)).to.have.members(["npmSolc", "contracts", "deployments"]);
      expect(resolveConfig(folder, config).deployments).to.deep.equal(config.deployments);
    });
  });
});
