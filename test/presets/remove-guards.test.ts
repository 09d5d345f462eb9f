import { expect } from "chai";
import { findGuards } from "../../scripts/guards/find-guards";
import { type FoundGuard, listGuards, tryWithout } from "../../scripts/guards/try-guards";
import { listPresets } from "../../src/scaffold/presets";
import { compileSolidity } from "../support/solc";

const SAMPLE = `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;
/// Not ASCII: ★
contract Sample {
    uint256 count;
    error No();
    modifier once() { require(count == 0); _; }
    function run(uint256 a, Sample token) external once {
        if (a == 1 || (a == 2 && count == 2)) revert No();
        if (a == 3) count++;
        _look(a);
        _write();
        token.approve(address(this), a);
        token.approve(address(this), 0);
    }
    function approve(address, uint256) external { _write(); revert No(); }
    function _look(uint256 a) private pure { if (a == 4) { revert No(); } }
    function _write() private { count++; }
}`;

describe("the script that removes guards", () => {
  let guards: FoundGuard[];
  const named = (pattern: RegExp) => guards.find(({ label }) => pattern.test(label))!;
  before(() => void (guards = listGuards()));

  it("finds guards by their form, and leaves code that compiles", () => {
    const { output } = compileSolidity({ "Sample.sol": SAMPLE }, { ast: true });

    const found = findGuards(output.sources["Sample.sol"].ast, SAMPLE);

    expect(found.map(({ line, text }) => `${line} ${text}`)).to.deep.equal([
      "7 require(count == 0)",
      "8 once",
      "9 a == 1",
      "9 (a == 2 && count == 2)",
      "11 _look(a)",
      "14 token.approve(address(this), 0)",
      "16 revert No()",
      "17 a == 4",
    ]);
    const { problems } = compileSolidity(Object.fromEntries(found.map(({ without }, index) => [index, without])));
    expect(problems.filter((problem) => !problem.startsWith("Warning"))).to.deep.equal([]);
  });

  it("has guards for every preset", () => {
    const covered = new Set(guards.flatMap(({ users }) => users.map(({ preset }) => preset.placeholder)));
    const all = [...listPresets("module"), ...listPresets("solver")].map(({ placeholder }) => placeholder);
    expect([...covered]).to.have.members(all);
  });

  it("sees a failure without a guard of the kit, and without one of a preset", async () => {
    expect(await tryWithout(named(/ModuleGuards.* module\.paused/))).to.match(/^minimal module, test: .* paused/);
    expect(await tryWithout(named(/MinimalModule.* _checkOperation/))).to.match(/^minimal module, /);
  });

  it("sees none after a change that does no harm", async () => {
    const guard = named(/MinimalModule/);
    const without = guard.users[0].contract.replace('return "";', 'return "unused";');

    expect(without).to.include("unused");
    expect(await tryWithout({ ...guard, without })).to.equal(undefined);
  });
});
