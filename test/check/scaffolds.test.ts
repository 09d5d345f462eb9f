import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkContract, type Finding } from "../../src/check";
import { compileProject } from "./cases";

const ROOT = path.join(__dirname, "..", "..");

/** The Solidity files under a folder, as a project's own, by the name of the contract in each. */
function sourcesIn(folder: string): Record<string, string> {
  const files = readdirSync(path.join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    files
      .filter((file) => file.endsWith(".sol"))
      .map((file) => [path.basename(file, ".sol"), readFileSync(path.join(ROOT, folder, file), "utf8")]),
  );
}

describe("atlas:check on what we scaffold", () => {
  const released = sourcesIn("test/released/contracts");
  const presets = sourcesIn("templates");
  let check: (name: string) => Finding[];
  before(() => {
    const all = Object.entries({ ...released, ...presets });
    const compilation = compileProject(Object.fromEntries(all.map(([name, text]) => [`contracts/${name}.sol`, text])));
    check = (name) => checkContract(compilation(`contracts/${name}.sol`), name);
  });

  for (const [name, source] of Object.entries(released)) {
    it(`only warns of a value and a deadline in the released ${name}`, () => {
      const isModule = source.includes("CallConfig(");
      const takesValue = isModule && !/userOp\.value|is ObjectiveControl/.test(source);
      const expected = [takesValue && "warning bundler-pays-value", isModule && "warning no-deadline"];
      const found = check(name).map(({ severity, rule }) => `${severity} ${rule}`);
      expect(found).to.have.members(expected.filter(Boolean));
    });
  }

  for (const name of Object.keys(presets)) {
    it(`finds nothing in ${name}`, () => expect(check(name)).to.deep.equal([]));
  }
});
