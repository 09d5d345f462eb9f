import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { expectTextSnapshot } from "../support/snapshot";
import { breakingChanges } from "./type-changes";
import { typeReport } from "./type-report";

const ROOT = path.join(__dirname, "..", "..");
const released = (entry: string) => readFileSync(path.join(ROOT, "test", "released", "types", `${entry}.api`), "utf8");

for (const entry of ["sdk", "solver", "testing"]) {
  describe(`the types of hardhat-atlas/${entry}`, () => {
    let report: string;
    before(() => (report = typeReport(ROOT, entry)));

    it("only add to the released ones", () => {
      expect(breakingChanges(released(entry), report)).to.deep.equal([]);
    });

    it("are as reported", () => expectTextSnapshot(`types/${entry}.api`, report));
  });
}

describe("the comparison of type reports", () => {
  const edits: [from: string, to: string, change?: string][] = [
    ["connectAtlas(runner", "connectAtlas(chainId: number, runner", "connectAtlas() needs more arguments"],
    ["    bidAmount: bigint;", "    bidAmount: string;", "SolverOperation.bidAmount was bigint, and is string"],
    ["    escrowDuration?: BigNumberish;\n", "", "DeployOptions.escrowDuration is gone"],
    ["escrowDuration?:", "escrowDuration:", "DeployOptions.escrowDuration is now required"],
    ["export function orderBids", "function orderBids", "orderBids is gone"],
    ['"BOND_LOCKED" | ', "", 'AtlasErrorCode was "BOND_LOCKED"'],
    ['"BOND_LOCKED" | ', '"BOND_LOCKED" | "A_NEW_CODE" | '],
    ["    escrowDuration?:", "    another?: string;\n    escrowDuration?:"],
  ];
  for (const [from, to, change] of edits) {
    it(change ? `finds that ${change}` : `passes ${to.trim().split("\n")[0]}`, () => {
      expect(released("sdk")).to.include(from);
      const changes = breakingChanges(released("sdk"), released("sdk").replaceAll(from, to)).join("\n");
      if (change) expect(changes).to.include(change);
      else expect(changes).to.equal("");
    });
  }
});
