import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Interface, MaxUint256, parseEther } from "ethers";
import { ethers } from "hardhat";
import { LENDING_FRAGMENTS } from "../../src/explain/names/lending";
import { atlasFixture } from "../../src/testing";
import { compilePackage } from "../../src/testing/lending/compile";
import { atlasFixture as viemFixture } from "../../src/testing/with-viem";
import { realPath } from "../support/real";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";
import { viem } from "../support/viem";
import { usd, usdc } from "./helpers";

describe("real lending markets in the fixture", () => {
  const position = { collateral: parseEther("100"), debt: usdc(155_000) };

  it("opens and sinks positions with viem", async () => {
    const atlas = await viemFixture(viem as never);
    const [aave, morpho] = [await atlas.deployAave(), await atlas.deployMorpho()];
    for (const [market, health] of [
      [aave, 963870967741935483n],
      [morpho, 998709677419354838n],
    ] as const) {
      const borrower = await market.openPosition(position);
      await market.setPrice(usd(1_800));
      expect(await market.healthOf(borrower)).to.equal(health);
      expect(await market.debt.read.balanceOf([borrower])).to.equal(position.debt);
    }
    expect(await aave.oracle.read.getAssetPrice([atlas.weth.address])).to.equal(usd(1_800));
  });

  it("names their errors, in its own refusals and in explain", async () => {
    const atlas = await atlasFixture(ethers);
    const [aave, morpho, module] = [await atlas.deployAave(), await atlas.deployMorpho(), await atlas.mockModule()];
    const tooMuch = { ...position, debt: usdc(175_000) };
    expect(await refusal("TRANSACTION_REVERTED", () => aave.openPosition(tooMuch))).to.match(
      /with (HealthFactorLower|CollateralCannotCover).*\nBorrow within/,
    );
    expect(await refusal("TRANSACTION_REVERTED", () => morpho.openPosition(tooMuch))).to.include(
      "insufficient collateral",
    );

    const [onAave, onMorpho] = [await aave.openPosition(position), await morpho.openPosition(position)];
    const calls = [
      await aave.pool.liquidationCall.populateTransaction(aave.collateral, aave.debt, onAave, MaxUint256, false),
      await morpho.morpho.liquidate.populateTransaction(morpho.params, onMorpho, 1, 0, "0x"),
    ];
    const texts: string[] = [];
    for (const call of calls)
      texts.push((await (await atlas.metacall({ module, call })).explain("plain")).replace(/\s+/g, " "));
    expect(texts[0])
      .to.include("liquidationCall")
      .and.include("HealthFactorNotBelowThreshold")
      .and.include("Aave finds the position healthy");
    expect(texts[1]).to.include("position is healthy").and.include("Morpho finds the position healthy");

    const known = new Interface(LENDING_FRAGMENTS);
    const errors = readFileSync(
      realPath("@aave-dao/aave-v3-origin", "src/contracts/protocol/libraries/helpers/Errors.sol"),
      "utf8",
    );
    for (const [declaration] of errors.matchAll(/^ *error \w+\(.*\)(?=;)/gm)) {
      expect(known.getError(new Interface([declaration.trim()]).fragments[0].format()), declaration).to.not.equal(null);
    }
    for (const [contract, name] of [
      [aave.pool, "LiquidationCall"],
      [aave.pool, "DeficitCreated"],
      [morpho.morpho, "Liquidate"],
    ] as const) {
      expect(known.getEvent(name)!.topicHash).to.equal(contract.interface.getEvent(name)!.topicHash);
    }

    const wrong = [
      () => atlas.deployAave({ treshold: 1 } as never),
      () => atlas.deployAave({ price: 1, feed: aave.feed }),
      () => atlas.deployMorpho({ feed: aave.debt }),
      () => atlas.deployMorpho({ debt: atlas.weth }),
      () => aave.openPosition({ collateral: [[morpho.debt, 1]], debt: 1 }),
      () => aave.openPosition({ collateral: 1.5, debt: 1 }),
    ];
    for (const action of wrong) await refusal("INVALID_ARGUMENT", action);
  });

  it("gives the install command for a package that is missing, of another version, or incomplete", async () => {
    const [before, home] = [process.env.ATLAS_PACKAGES_PATH, emptyFolder()];
    const atlas = await atlasFixture(ethers);
    process.env.ATLAS_PACKAGES_PATH = home;
    try {
      expect(await refusal("PACKAGE_MISSING", () => atlas.deployAave())).to.include(
        "npm install --save-dev --save-exact @aave-dao/aave-v3-origin@3.6.0",
      );
      expect(await refusal("PACKAGE_MISSING", () => atlas.deployMorpho())).to.include("@morpho-org/morpho-blue@1.0.0");
      mkdirSync(path.join(home, "maker"));
      writeFileSync(path.join(home, "maker", "package.json"), '{"version":"3.7.0"}');
      const compile = (version: string) =>
        compilePackage({ name: "maker", version, method: "deploy", files: ["A.sol"] });
      expect(await refusal("PACKAGE_MISSING", () => compile("3.6.0"))).to.include("the project has 3.7.0");
      expect(await refusal("PACKAGE_MISSING", () => compile("3.7.0"))).to.include("it lacks A.sol");
    } finally {
      process.env.ATLAS_PACKAGES_PATH = before;
    }
  });
});
