import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Script } from "node:vm";
import { expect } from "chai";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold } from "../../src/scaffold/scaffold";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

describe("scaffolding a bot", () => {
  let root: string;
  const make = (preset: string, changes: Partial<ProjectLayout> = {}, dryRun = false) => {
    const layout = { root, sources: root, tests: root, esm: false, hardhat: 2, toolbox: true, ...changes } as const;
    return scaffold(layout, findPreset("solver", preset), { name: "Mine", bot: true, dryRun });
  };
  beforeEach(() => void (root = emptyFolder()));

  it("writes it in the project's language, with the command that runs it there", () => {
    const projects: [Partial<ProjectLayout>, string][] = [
      [{ typechain: root }, "node -r ts-node/register bots/Mine.ts"],
      [{ typechain: root, hardhat: 3, esm: true }, "node --experimental-strip-types bots/Mine.ts"],
      [{ hardhat: 3, esm: true }, "node bots/Mine.js"],
      [{ esm: true }, "node bots/Mine.cjs"],
      [{}, "node bots/Mine.js"],
    ];
    for (const preset of ["arbitrage", "liquidation"]) {
      for (const [layout, command] of projects) {
        const { files, notes } = make(preset, layout, true);
        expect(files[2].path).to.equal(path.join(root, command.split(" ").at(-1)!));
        expect(notes.join()).to.include(command);
        expect(files[2].text).to.include(command).and.not.include(findPreset("solver", preset).placeholder);
        if (!layout.typechain && !layout.hardhat) expect(() => new Script(files[2].text)).not.to.throw();
      }
    }
  });

  it("writes nothing for a preset without one", async () => {
    const message = await refusal("INVALID_ARGUMENT", () => make("proxy"));
    expect(message).to.include("--preset arbitrage or --preset liquidation");
    expect(readdirSync(root)).to.deep.equal([]);
  });

  it("keeps a bot that is there", async () => {
    mkdirSync(path.join(root, "bots"));
    writeFileSync(path.join(root, "bots", "Mine.js"), "mine");
    await refusal("FILE_EXISTS", () => make("arbitrage"));
    expect([readdirSync(root), readFileSync(path.join(root, "bots", "Mine.js"), "utf8")]).to.eql([["bots"], "mine"]);
  });
});
