import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { scaffoldBot } from "../../scripts/demo/bot-project";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { findPreset } from "../../src/scaffold/presets";
import { scaffold, type ScaffoldRequest } from "../../src/scaffold/scaffold";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";

const PRESETS = ["arbitrage", "liquidation", "market-maker", "aave", "morpho"];

describe("scaffolding a bot", () => {
  let root: string;
  const make = (preset: string, changes: Partial<ProjectLayout> = {}, request: Partial<ScaffoldRequest> = {}) => {
    const folders = { root, sources: root, tests: path.join(root, "test") };
    const layout = { ...folders, esm: false, hardhat: 2, toolbox: true, ...changes } as const;
    return scaffold(layout, findPreset("solver", preset), { name: "Mine", bot: true, ...request });
  };
  beforeEach(() => void (root = emptyFolder()));

  it("writes a config, a strategy and its test in the project's language, with the command that runs it there", () => {
    // Each ends with how the bot and the test spell the extension in an import.
    const projects: [Partial<ProjectLayout>, string, string, string][] = [
      [{ typechain: root }, "node -r ts-node/register bots/Mine.ts", "", ""],
      [{ typechain: root, hardhat: 3, esm: true }, "node --experimental-strip-types bots/Mine.ts", ".ts", ".js"],
      [{ hardhat: 3, esm: true }, "node bots/Mine.js", ".js", ".js"],
      [{ esm: true }, "node bots/Mine.cjs", ".cjs", ".cjs"],
      [{}, "node bots/Mine.js", "", ""],
    ];
    for (const preset of process.env.FULL_TESTS === "1" ? PRESETS : ["arbitrage"]) {
      for (const [layout, command, inBot, inTest] of projects) {
        const { files, notes } = make(preset, layout, { dryRun: true });
        const [bot, , , test] = files.slice(2);

        expect(files.slice(2).map((file) => path.relative(root, file.path))).to.deep.equal(
          ["bots/Mine", "bots/Mine.config", "bots/Mine.strategy", "test/Mine.strategy.test"].map((file) =>
            path.normalize(file + path.extname(command)),
          ),
        );
        expect(notes.join()).to.include(command);
        expect(bot.text).to.include(command).and.include(`"./Mine.strategy${inBot}"`);
        expect(test.text).to.include(`"../bots/Mine.strategy${inTest}"`);
        for (const { text } of files) expect(text).not.to.include(findPreset("solver", preset).placeholder);
      }
    }
  });

  it("puts the strategy's test with the contract's, in a form that the project can run", () => {
    const layout = { hardhat: 3, esm: true, typescript: true, toolbox: false, viem: "node:test" } as const;
    const test = make("liquidation", layout, { tests: "solidity", dir: "atlas", dryRun: true }).files.at(-1)!;

    expect(test.path).to.equal(path.join(root, "test", "atlas", "Mine.strategy.test.ts"));
    expect(test.text).to.include('"node:test"').and.include('"../../bots/Mine.strategy.js"');
  });

  for (const preset of PRESETS) {
    it(`writes a test that the ${preset} strategy passes`, async () => {
      scaffoldBot(root, "Mine", preset);
      const cases: (() => unknown)[] = [];
      const load = new Function(
        "require",
        "describe",
        "it",
        readFileSync(path.join(root, "test/Mine.strategy.test.js"), "utf8"),
      );
      load(
        (name: string) => require(name.startsWith(".") ? path.join(root, "test", name) : name), // eslint-disable-line @typescript-eslint/no-require-imports
        (_title: string, declare: () => void) => declare(),
        (_title: string, run: () => unknown) => cases.push(run),
      );

      expect(cases).to.have.length.above(2);
      for (const run of cases) await run();
    });
  }

  it("writes nothing for a preset without one", async () => {
    const message = await refusal("INVALID_ARGUMENT", () => make("proxy"));
    expect(message).to.include("--preset arbitrage or --preset liquidation");
    expect(readdirSync(root)).to.deep.equal([]);
  });

  it("keeps any file of a bot that is there", async () => {
    const file = path.join(root, "bots", "Mine.strategy.js");
    mkdirSync(path.dirname(file));
    writeFileSync(file, "mine");
    await refusal("FILE_EXISTS", () => make("liquidation"));
    expect([readdirSync(root), readFileSync(file, "utf8")]).to.eql([["bots"], "mine"]);
  });
});
