import path from "node:path";
import { expect } from "chai";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { FEATURE_EDGES, LOWER_LAYERS } from "../scripts/layers.mjs";
import { readPage } from "./support/markdown";

describe("the linter's import layers", () => {
  // Type-aware rules would want the files to exist.
  const overrideConfig = tseslint.configs.disableTypeChecked as ESLint.Options["overrideConfig"];
  const eslint = new ESLint({ cwd: path.join(__dirname, ".."), overrideConfig });

  const cases: [file: string, code: string, allowed: boolean][] = [
    ["src/sdk/a.ts", 'export * from "../base/errors";', true],
    ["src/protocol/a.ts", 'export * from "../sdk";', false],
    ["src/sdk/a.ts", 'import "zod";', false],
    ["src/testing/a.ts", 'import "chai";', true],
    ["src/testing/a.ts", 'import type {} from "hardhat/types";', false],
    ["src/testing/a.ts", 'import "ethers";', false],
    ["src/testing/with-ethers/a.ts", 'import "ethers";', true],
    ["src/testing/with-viem/a.ts", 'import "../../adapters/ethers/rpc";', false],
    ["src/solver/a.ts", 'void import("@nomicfoundation/hardhat-ethers");', false],
    ["src/deploy/a.ts", 'import "../../tasks/host";', false],
    ["src/operate/a.ts", 'import "../deploy";', true],
    ["src/operate/a.ts", 'import type {} from "../deploy/record";', false],
    ["src/markets/a.ts", 'import "../solver";', false],
    ["src/core/a.ts", 'import "ethers";', false],
    ["src/core/a.ts", 'import "node:fs";', false],
    ["src/chain/a.ts", 'import "../core/input";', false],
    ["tasks/a.ts", 'import "../src/deploy";', false],
    ["tasks/a.ts", 'void import("../src/deploy");', true],
    ["src/hardhat/v2/a.ts", 'import "ethers";', false],
    ["src/unlisted/a.ts", "export {};", false],
  ];
  for (const [filePath, code, allowed] of cases) {
    it(`${allowed ? "allow" : "refuse"} ${code} in ${path.dirname(filePath)}`, async () => {
      const [{ messages }] = await eslint.lintText(code, { filePath });
      expect(messages.map(({ ruleId }) => ruleId)).to.deep.equal(allowed ? [] : ["atlas/imports"]);
    });
  }

  it("are those of the diagram in the docs", () => {
    const [, diagram] = /```text\n([^]*?)```/.exec(readPage("docs/architecture.md"))!;
    const features = [...diagram.matchAll(/^ +│ +(\w+)(?: +→ (.*))?$/gm)];
    const edges = features.map(([, name, uses]) => [name, uses?.split(", ") ?? []]);

    expect(Object.fromEntries(edges)).to.deep.equal(FEATURE_EDGES);
    expect([...diagram.matchAll(/^(\w+) {2}/gm)].map(([, name]) => name)).to.deep.equal([
      ...["hardhat", "tasks", "features"],
      ...LOWER_LAYERS,
    ]);
  });
});
