import path from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { resolveConfig } from "../../src/hardhat/config";
import { refusal } from "../support/refusal";

const { root } = hre.config.paths;

describe("the atlas config", () => {
  it("defaults to Hardhat's compiler and the packaged contracts", () => {
    expect(resolveConfig(root)).to.deep.equal({
      npmSolc: false,
      contracts: "hardhat-atlas/contracts",
      deployments: {},
    });
  });

  it("takes a folder however it is spelled", () => {
    for (const contracts of ["lib/atlas", "./lib/atlas/", "lib\\atlas", path.join(root, "lib", "atlas")]) {
      expect(resolveConfig(root, { contracts }).contracts).to.equal("lib/atlas");
    }
    expect(resolveConfig(root, { contracts: "node_modules/@team/atlas/src" }).contracts).to.equal("@team/atlas/src");
  });

  it("takes deployments as addresses or objects, and skips what is unset", () => {
    const [atlas, weth] = [`0x${"a".repeat(40)}`, `0x${"b".repeat(40)}`];
    const { deployments } = resolveConfig(root, {
      deployments: { 1: atlas, 2: { atlas: undefined, weth }, 3: undefined },
    });
    expect(deployments).to.deep.equal({ 1: { atlas }, 2: { weth } });
  });

  for (const deployments of [
    [],
    { base: {} },
    { 1: "0x12" },
    { 1: { Atlas: "" } },
    { 1: { sorter: `0x${"a".repeat(40)}` } },
  ]) {
    it(`refuses the deployments ${JSON.stringify(deployments)}`, () =>
      refusal("INVALID_CONFIG", () => resolveConfig(root, { deployments })));
  }

  it("takes a release, a rollup and its L1 fee", () => {
    for (const l1Fee of [7n, 7, "7"]) {
      const config = resolveConfig(root, { release: "1.6.4", like: "Base", l1Fee });
      expect(config).to.include({ release: "1.6.4", like: "base", l1Fee: 7n });
    }
  });

  for (const given of [{ release: "1.6" }, { release: 1.6 }, { like: "optimism" }, { l1Fee: -1 }, { l1Fee: 0.5 }]) {
    it(`refuses ${JSON.stringify(given)}`, () => refusal("INVALID_CONFIG", () => resolveConfig(root, given)));
  }

  const mistakes = [true, null, [], { npmsolc: true }, { npmSolc: "true" }, { contracts: 1 }, { contracts: "" }];
  for (const given of [...mistakes, { contracts: "../atlas" }]) {
    it(`refuses ${JSON.stringify(given)}`, () => refusal("INVALID_CONFIG", () => resolveConfig(root, given)));
  }
});
