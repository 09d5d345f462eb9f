import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import ts from "typescript";
import { FLAGS } from "../../src/protocol/flags";
import { ILLEGAL_PAIRS } from "../../src/protocol/illegal-pairs";
import { FLAG_MEANINGS } from "../../src/scaffold/flag-meanings";
import { TASKS } from "../../tasks";
import type { Parameter } from "../../tasks/task";
import { codeIn, PAGES, readPage, ROOT, rowsOf, sectionsOf } from "../support/markdown";

const plain = (cell: string) => cell.replaceAll("`", "").toLowerCase();

describe("the flags page", () => {
  const [flags, pairs] = readPage("docs/flags.md").split("## Illegal pairs").map(rowsOf);

  it("gives each flag once, with its bit and the meaning that atlas:presets prints", () => {
    const expected = FLAGS.map((flag, bit) => [flag, String(bit), FLAG_MEANINGS[flag]].map(plain));
    expect(flags.map((row) => row.slice(0, 3).map(plain))).to.have.deep.members(expected);
  });

  it("gives the illegal pairs in Atlas's order", () => {
    const expected = ILLEGAL_PAIRS.map(({ flags, reason, refusedByConstructor }) =>
      [...flags, reason, refusedByConstructor ? "Reverts" : "Passes"].map(plain),
    );
    expect(pairs.map((row) => row.map(plain))).to.deep.equal(expected);
  });
});

describe("the tasks page", () => {
  const sections = sectionsOf("docs/tasks.md");
  const spell = ([name, { kind }]: [string, Parameter]) => {
    const option = `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
    const word = name.replace(/[A-Z]/g, "_$&").toUpperCase();
    return { flag: option, option: `${option} VALUE`, positional: word, optional: `[${word}]`, rest: `[${word}]` }[
      kind
    ];
  };

  it("has a section for each task", () => {
    expect([...sections.keys()].map(plain)).to.deep.equal(TASKS.map(({ name }) => name));
  });

  for (const { name, parameters } of TASKS) {
    it(`lists the arguments of ${name}, and no others`, () => {
      const listed = rowsOf(sections.get(`\`${name}\``)!).flatMap(([first]) => codeIn(first));
      const shapes = new Set(listed.map((code) => code.replace("…", "").replace(/ .*/, " VALUE")));
      expect([...shapes]).to.have.members(Object.entries(parameters).map(spell));
    });
  }
});

describe("the API index", () => {
  const sections = sectionsOf("docs/api.md");
  const listed = (heading: string) => rowsOf(sections.get(heading)!).flatMap(([, ...cells]) => codeIn(cells.join()));

  function exportsOf(file: string): string[] {
    const { statements } = ts.createSourceFile(file, readPage(file), ts.ScriptTarget.Latest);
    return statements.flatMap((statement) => {
      if (!ts.isExportDeclaration(statement)) throw new Error(`${file} should only re-export.`);
      const { exportClause: clause, moduleSpecifier: from } = statement;
      if (clause) return (clause as ts.NamedExports).elements.map(({ name }) => name.text);
      return exportsOf(path.join(file, "..", (from as ts.StringLiteral).text, "index.ts"));
    });
  }

  for (const entry of ["auctioneer", "core", "ignition", "viem", "viem/testing", "testing", "sdk", "solver"]) {
    it(`lists the exports of hardhat-atlas/${entry}, and no others`, () => {
      const folder = { "viem/testing": "testing/with-viem", auctioneer: "gateway/live" }[entry] ?? entry;
      expect(listed(`\`hardhat-atlas/${entry}\``)).to.have.members(exportsOf(`src/${folder}/index.ts`));
    });
  }

  it("lists Solidity files that exist, and each one that a page or a preset imports", () => {
    const paths = listed("Solidity");
    expect(paths.filter((file) => !existsSync(path.join(ROOT, "contracts", file)))).to.deep.equal([]);
    const presets = readdirSync(path.join(ROOT, "templates"), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".sol"))
      .map((file) => `templates/${file}`);
    const text = [...PAGES, ...presets].map(readPage).join();
    expect(paths).to.include.members([...new Set(text.match(/(?<=@atlas\/)[\w/]+\.sol/g))]);
  });
});
