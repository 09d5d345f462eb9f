import { expect } from "chai";
import { build, checkFindings, scaffoldInMemory, testCases } from "../../scripts/guards/scaffolded";
import { listPresets, type Preset } from "../../src/scaffold/presets";
import type { DeployOptions } from "../../src/sdk";

// Each preset runs once here: on 1.6.4, which its test names, or on the runtime that the sample gives it.
// test/e2e/presets*.test.ts run the other forms.
const RUNTIMES: DeployOptions[] = [{ release: "1.6.4" }, { release: "1.6.2" }, { release: "1.6.3" }, { like: "base" }];
const SAMPLE: Record<string, string> = {
  MinimalModule: "1.6.2",
  BackrunModule: "1.6.3",
  OevModule: "1.6.3",
  InvertBidModule: "base",
  DirectSolver: "1.6.2",
  InvertBidSolver: "1.6.3",
  ExPostSolver: "base",
};
const BID_TOKEN = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const DEFAULT_MIN_GAS = { dapp: 100_000, solver: 200_000 };

/** For a module, the lowest gas limits that scaffolding accepts, and on 1.6.3 a bid token. */
function optionsFor(preset: Preset, runtime: DeployOptions) {
  if (preset.kind === "solver") return {};
  const { dapp, solver } = { ...DEFAULT_MIN_GAS, ...preset.minGas };
  const bidToken = runtime.release === "1.6.3" && !preset.fixedBidToken ? BID_TOKEN : undefined;
  return { bidToken, dappGasLimit: `${dapp}`, solverGasLimit: `${solver}` };
}

describe("a preset's generated Mocha test, and atlas:check", () => {
  for (const preset of [...listPresets("module"), ...listPresets("solver")]) {
    for (const runtime of RUNTIMES) {
      const where = runtime.release ?? runtime.like;
      if (process.env.FULL_TESTS !== "1" && where !== (SAMPLE[preset.placeholder] ?? "1.6.4")) continue;
      const options = optionsFor(preset, runtime);

      it(`pass for ${preset.placeholder} on ${where}${options.bidToken ? ", with a bid token" : ""}`, async () => {
        const scaffolded = scaffoldInMemory(preset, options);
        const built = build(scaffolded);
        const cases = testCases(scaffolded, built, runtime);

        const failures = checkFindings(scaffolded, built);
        for (const { title, run } of cases) {
          await run().catch((error: Error) => failures.push(`${title}: ${error.message}`));
        }

        expect(cases).to.have.length.above(preset.kind === "module" ? 10 : 8);
        expect(failures, failures.join("\n")).to.be.empty;
      });
    }
  }
});
