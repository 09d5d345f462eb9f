import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { explainOutcome, explainRejection } from "../../src/explain";
import { VALID_CALLS_RESULTS } from "../../src/protocol/enums";
import { SOLVER_OUTCOMES } from "../../src/protocol/outcomes";

describe("the troubleshooting page", () => {
  it("names every outcome and rejection, and its tables say what explain says", () => {
    const lines = readFileSync(path.join(__dirname, "../../docs/troubleshooting.md"), "utf8").split("\n");
    const reasons = [
      ...SOLVER_OUTCOMES.map((name) => explainOutcome(name)),
      ...VALID_CALLS_RESULTS.slice(1).map((name) => explainRejection(name)),
    ];
    const rowless = reasons.filter(({ code, cause, remedy }) => {
      const row = lines.find((line) => line.startsWith(`| \`${code}\``))?.replaceAll("`", "");
      expect(lines.join("\n")).to.include(`\`${code}\``);
      if (row) expect(row).to.include(cause).and.include(remedy);
      return !row;
    });
    expect(rowless, "those that never occur").to.have.length(6);
  });
});
