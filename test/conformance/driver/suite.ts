import { expect } from "chai";
import type { Case, Observation } from "./case";
import { differences, gasRatios } from "./compare";
import { type CaseFile, recordedCases } from "./recorded";
import { runCase } from "./run";
import { createTestbed, type Testbed } from "./setup";

/** Declares a test for each case of a file, which must hold `count` of them, and one for their gas as a whole. */
export function describeCases(file: CaseFile, count: number): void {
  describe(`conformance: ${file} cases`, () => {
    const cases = recordedCases(file);
    const results = new Map<Case, Observation[]>();
    let testbed: Testbed;

    // The gas test reuses the others' results, and still holds when it is run alone.
    async function observe(recorded: Case): Promise<Observation[]> {
      const seen = results.get(recorded) ?? (await runCase(testbed, recorded));
      results.set(recorded, seen);
      return seen;
    }

    before(async () => {
      expect(cases).to.have.lengthOf(count);
      testbed = await createTestbed(file === "edges-1.6.4" ? "1.6.4" : "1.6.3");
    });

    for (const recorded of cases) {
      it(recorded.name, async () => {
        const found = differences(recorded.expect, await observe(recorded));
        expect(found, JSON.stringify(found, null, 2)).to.be.empty;
      });
    }

    it("uses 0.9 to 1.1 times the recorded gas in the median metacall", async () => {
      const ratios = [];
      for (const recorded of cases) ratios.push(...gasRatios(recorded.expect, await observe(recorded)));
      ratios.sort((a, b) => a - b);
      expect(ratios[Math.floor(ratios.length / 2)]).to.be.within(0.9, 1.1);
    });
  });
}
