import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { createMethods } from "../../src/core/methods";

const ROOT = path.join(__dirname, "..", "..");

/** The files and packages that loading `entries` loads at once. */
function loadedBy(entries: string[]): string[] {
  const loaded = new Set(entries.map((entry) => path.join(ROOT, entry)));
  for (const file of loaded) {
    if (!file.startsWith(ROOT)) continue;
    const { statements } = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
    for (const node of statements) {
      if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) continue;
      const isType = ts.isImportDeclaration(node) ? node.importClause?.isTypeOnly : node.isTypeOnly;
      const name = (node.moduleSpecifier as ts.StringLiteral | undefined)?.text;
      if (isType || name === undefined) continue;
      const base = path.join(path.dirname(file), name);
      loaded.add(name.startsWith(".") ? [`${base}.ts`, path.join(base, "index.ts")].find(existsSync)! : name);
    }
  }
  return [...loaded].map((name) => name.replace(ROOT, "").replaceAll("\\", "/"));
}

describe("hardhat-atlas/sdk", () => {
  it("documents every method of the client", () => {
    const documented = new Set(readFileSync(path.join(ROOT, "docs/sdk.md"), "utf8").match(/(?<=`)\w+/g));
    const missing = Object.keys(createMethods({} as never, {} as never)).filter((name) => !documented.has(name));
    expect(missing).to.deep.equal([]);
  });

  it("loads no bytecode and no Node module until it deploys", () => {
    const loaded = loadedBy(["src/sdk/index.ts"]);
    expect(loaded).to.include("/src/chain/tx/sender.ts");
    expect(
      loaded.filter((name) => /bytecode|generated\/index|factories\/(?!interfaces)|^node:/.test(name)),
    ).to.deep.equal([]);
  });

  it("has a viem twin and a core entry that load with ethers blocked", () => {
    const script = `const Module = require("node:module"), load = Module._load;
      Module._load = (name, ...rest) => { if (/^ethers/.test(name)) throw new Error("blocked"); return load(name, ...rest); };
      console.log(typeof require("hardhat-atlas/viem").connectAtlas, typeof require("hardhat-atlas/core").parseOperation);
      try { require("hardhat-atlas/sdk"); } catch (error) { console.log(error.message); }`;
    expect(
      String(execFileSync(process.execPath, ["-e", script], { cwd: ROOT })).split(/\s+/),
    ).to.include.ordered.members(["function", "function", "blocked"]);
  });

  it("has a core that needs no client library", () => {
    const files = readdirSync(path.join(ROOT, "src/core"), { recursive: true, encoding: "utf8" });
    const loaded = loadedBy(files.filter((file) => file.endsWith(".ts")).map((file) => `src/core/${file}`));
    const packages = loaded.filter((name) => !name.startsWith("/")).map((name) => name.split("/")[0]);
    expect([...new Set(packages)]).to.have.members(["ox"]);
  });
});
