import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { checkContract, type Finding } from "../../src/check";
import { compileProject } from "./cases";

const ROOT = path.join(__dirname, "..", "..");

/** A released scaffold, a modifier, a call or a reverting condition to take out of it, and the rule that must then fire. */
const REMOVALS = [
  ["Oev", "IExecutionEnvironment(environment).getControl() != address(this)", "any-environment"],
  ["Oev", "msg.sender != environment", "open-function"],
  ["Oev", "msg.sender != governance", "open-function"],
  ["Sponsor", "current != uint8(ExecutionPhase.AllocateValue)", "open-function"],
  ["Multi", "current != uint8(ExecutionPhase.AllocateValue)", "open-function"],
  ["Backrun", "userOp.value != 0", "bundler-pays-value"],
  ["SwapIntent", "onlyAtlasEnvironment", "trailer-in-direct-call"],
  ["SwapIntent", "_sweepToUser(intent.tokenBought)", "whole-balance"],
  ["Liquidator", " sender != address(this)", "unchecked-initiator"],
];

/** The Solidity files under a folder, as a project's own, by the name of the contract in each. */
function sourcesIn(folder: string): Record<string, string> {
  const files = readdirSync(path.join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    files
      .filter((file) => /(?<!\.t)\.sol$/.test(file))
      .map((file) => [path.basename(file, ".sol"), readFileSync(path.join(ROOT, folder, file), "utf8")]),
  );
}

describe("atlas:check on what we scaffold", () => {
  const released = sourcesIn("test/released/contracts");
  const presets = sourcesIn("templates");
  let compilation: ReturnType<typeof compileProject>;
  const check = (name: string, changes = {}): Finding[] =>
    checkContract({ ...compilation(`contracts/${name}.sol`), ...changes }, path.basename(name));
  before(() => {
    const edited = REMOVALS.map(([name, guard], index) => {
      expect(released[name]).to.include(guard);
      return [`${index}/${name}`, released[name].replace(guard, guard.startsWith("only") ? "" : "false")];
    });
    const all = [...Object.entries({ ...released, ...presets }), ...edited];
    compilation = compileProject(Object.fromEntries(all.map(([name, text]) => [`contracts/${name}.sol`, text])));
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

  for (const [index, [name, guard, rule]] of REMOVALS.entries()) {
    it(`gives ${rule} for the released ${name} without ${guard}`, () => {
      const rules = (contract: string) => check(contract).map((finding) => finding.rule);
      expect(rules(name)).not.to.include(rule);
      expect(rules(`${index}/${name}`)).to.include(rule);
    });
  }

  for (const name of Object.keys(presets)) {
    it(`finds nothing in ${name}, even with the kit and the bases copied into the project`, () => {
      expect(check(name, { projectPath: (file: string) => file })).to.deep.equal([]);
    });
  }
});
