import { expect } from "chai";
import { build, checkFindings, scaffoldInMemory, testCases } from "../../scripts/guards/scaffolded";
import { listPresets } from "../../src/scaffold/presets";
import type { DeployOptions } from "../../src/sdk";

// test/e2e/presets.test.ts runs every generated test as it is written, which is on 1.6.4.
const RUNTIMES: DeployOptions[] = [{ release: "1.6.2" }, { release: "1.6.3" }, { like: "base" }];
const SAMPLE = ["minimal 1.6.2", "oev 1.6.3", "invert-bid base"];
const BID_TOKEN = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const DEFAULT_MIN_GAS = { dapp: 100_000, solver: 200_000 };

describe("a module's generated test, with the lowest gas limits that scaffolding accepts", () => {
  for (const preset of listPresets("module")) {
    for (const runtime of RUNTIMES) {
      const name = `${preset.name} ${runtime.release ?? runtime.like}`;
      if (process.env.FULL_TESTS !== "1" && !SAMPLE.includes(name)) continue;
      const bidToken = runtime.release === "1.6.3" && !preset.fixedBidToken ? BID_TOKEN : undefined;

      it(`passes for ${name}${bidToken ? ", with a bid token" : ""}`, async () => {
        const { dapp, solver } = { ...DEFAULT_MIN_GAS, ...preset.minGas };
        const scaffolded = scaffoldInMemory(preset, { bidToken, dappGasLimit: `${dapp}`, solverGasLimit: `${solver}` });
        const built = build(scaffolded);
        const cases = testCases(scaffolded, built, runtime);

        const failures = checkFindings(scaffolded, built);
        for (const { title, run } of cases)
          await run().catch((error: Error) => failures.push(`${title}: ${error.message}`));

        expect(cases).to.have.length.above(10);
        expect(failures, failures.join("\n")).to.be.empty;
      });
    }
  }
});
