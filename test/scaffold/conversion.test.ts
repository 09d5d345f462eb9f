import { execFileSync } from "node:child_process";
import { compileFunction } from "node:vm";
import { expect } from "chai";
import { inProjectLanguage } from "../../src/scaffold/language";
import { fitLines } from "../../src/scaffold/syntax/fit-lines";
import { organizeImports } from "../../src/scaffold/syntax/imports";
import { toEthers } from "../../src/scaffold/to-ethers";
import { toHardhat2 } from "../../src/scaffold/to-hardhat2";

const JAVASCRIPT = { root: "/p", sources: "/p", tests: "/p", esm: false, hardhat: 2, toolbox: true } as const;
const body = (text: string) => text.replace(/^import .*\n/gm, "").trim();

describe("a viem test as an ethers test", () => {
  for (const [viem, ethers] of [
    ["t.write.mint([u.account.address, 1n]);", "t.mint(u.address, 1n);"],
    ["t.write.pay([], { account: u.account, value: 1n });", "t.connect(u).pay({ value: 1n });"],
    ["t.write.pay({ value: 1n });", "t.pay({ value: 1n });"],
    ["assert.equal(await t.read.of([[p.address]]), 1n, 'why');", "expect(await t.of([p]), 'why').to.equal(1n);"],
    ['populateCall(t, "f", [1n], { value }).data;', "(await t.f.populateTransaction(1n, { value })).data;"],
    ["f({ token: token.address, zeroHash: a.zeroHash });", "f({ token, zeroHash: a.zeroHash });"],
    ['atlas.deploySolver("A", [m.address]);', 'atlas.deploySolver(await ethers.getContractFactory("A"), m);'],
    ["f('t.read.x() $a ...$b'); // t.address", "f('t.read.x() $a ...$b'); // t.address"],
    ["t.read.f(['$c, ...$args']);", "t.f('$c, ...$args');"],
  ]) {
    it(`turns ${viem}`, () => expect(body(toEthers(viem))).to.equal(ethers));
  }

  it("refuses what no rule covers", () => {
    const inSyncFunction = 'const f = () => populateCall(t, "f");';
    for (const source of ['import { pad } from "viem";\npad(a);', "viem.getPublicClient();", inSyncFunction]) {
      expect(() => toEthers(source), source).to.throw();
    }
  });

  it("takes Hardhat 2's helpers from its toolbox, and calls its matchers without ethers", () => {
    const source = `import { network } from "hardhat";
const { viem, networkHelpers } = await network.create();
await assertEtherChange(atlas, networkHelpers.mine(), a, 1n);\n`;
    expect(toHardhat2(toEthers(source), "ethers")).to.equal(
      `import { mine } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";

await expect(mine()).to.changeEtherBalance(a, 1n);\n`,
    );
  });

  it("has its imports merged at the top, without the unused", () => {
    const source = 'import { b, c } from "x";\nf(() => {\n  import { type A, b } from "x";\n  b as A;\n});\n';
    expect(organizeImports(source)).to.match(/^import \{ type A, b \} from "x";\n\nf\(/);
  });

  it("has a long line broken at its widest list", () => {
    const long = "a".repeat(110);
    expect(fitLines(`  f(g(1, 2), ${long});\n`)).to.equal(`  f(\n    g(1, 2),\n    ${long},\n  );\n`);
  });
});

describe("a template in a JavaScript project", () => {
  const SOURCE = `import path, { type ParsedPath, sep as slash } from "node:path";
import type { Stats } from "node:fs";

interface Named {
  name: string;
}

export const text = "a  , b )" as string;

export function nameOf(file: string, _stats?: Stats): Named {
  return { name: (path.parse(file) as ParsedPath).name + slash };
}
`;

  it("has no types, nor gaps where they were", () => {
    const { extension, text } = inProjectLanguage(SOURCE, { ...JAVASCRIPT, hardhat: 3 });
    expect(extension).to.equal("js");
    expect(text).to.include('"node:path";\n\nexport const text = "a  , b )";');
    expect(text).to.include("nameOf(file, _stats) {\n  return { name: (path.parse(file)).name");
  });

  it("runs as CommonJS on Hardhat 2", () => {
    const module = { exports: {} as { text: string; nameOf(file: string): unknown } };
    compileFunction(inProjectLanguage(SOURCE, JAVASCRIPT).text, ["require", "module"])(require, module);
    expect(module.exports.nameOf("a.txt")).to.deep.equal({ name: "a/" });
    expect(module.exports.text).to.equal("a  , b )");
  });

  it("is the only one that loads the library for that", () => {
    const script = `const { inProjectLanguage } = require("./dist/src/scaffold/language");
      const loaded = () => Object.keys(require.cache).some((file) => file.includes("sucrase"));
      for (const typescript of [true, false]) console.log(inProjectLanguage("", { typescript }) && loaded());`;
    expect(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" })).to.equal("false\ntrue\n");
  });
});
