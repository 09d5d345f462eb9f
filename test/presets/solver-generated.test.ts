import { expect } from "chai";
import { build, checkFindings, scaffoldInMemory, testCases } from "../../scripts/guards/scaffolded";
import { listPresets } from "../../src/scaffold/presets";
import type { DeployOptions } from "../../src/sdk";

// test/e2e/presets.test.ts runs every generated test as it is written, which is on 1.6.4.
const RUNTIMES: DeployOptions[] = [{ release: "1.6.2" }, { release: "1.6.3" }, { like: "base" }];
const SAMPLE = ["direct 1.6.2", "invert 1.6.3", "ex-post base"];

describe("a solver's generated test, and atlas:check", () => {
  for (const preset of listPresets("solver")) {
    for (const runtime of RUNTIMES) {
      const name = `${preset.name} ${runtime.release ?? runtime.like}`;
      if (process.env.FULL_TESTS !== "1" && !SAMPLE.includes(name)) continue;

      it(`pass for ${name}`, async () => {
        const scaffolded = scaffoldInMemory(preset);
        const built = build(scaffolded);
        const cases = testCases(scaffolded, built, runtime);

        const failures = checkFindings(scaffolded, built);
        for (const { title, run } of cases) {
          await run().catch((error: Error) => failures.push(`${title}: ${error.message}`));
        }

        expect(cases).to.have.length.above(8);
        expect(failures, failures.join("\n")).to.be.empty;
      });
    }
  }
});
