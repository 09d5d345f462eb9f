import { expect } from "chai";
import fc from "fast-check";
import { isAtlasError } from "../../src/base/errors";
import { FLAGS } from "../../src/protocol/flags";
import { listPresets } from "../../src/scaffold/presets";
import { renderContract } from "../../src/scaffold/render-contract";
import { resolveSettings } from "../../src/scaffold/settings";
import { compileSolidity } from "../support/solc";

const HOOKS = {
  requirePreOps: "_preOpsCall",
  requirePreSolver: "_preSolverCall",
  requirePostSolver: "_postSolverCall",
};

describe("a seeded sample of 400 flag changes", () => {
  const changes = fc.record({
    preset: fc.constantFrom(...listPresets("module")),
    flipped: fc.subarray([...FLAGS], { minLength: 1, maxLength: 3 }),
  });
  const accepted: Record<string, string> = {};
  const needCancun = new Set<string>();
  const refusals = new Set<string>();

  before(() => {
    for (const [index, { preset, flipped }] of fc.sample(changes, { seed: 21, numRuns: 400 }).entries()) {
      const list = (wasOn: boolean) => flipped.filter((flag) => preset.flags.includes(flag) === wasOn).join();
      try {
        const settings = resolveSettings("Sample", preset, { with: list(false), without: list(true) });
        const source = renderContract(preset, `Sample${index}`, settings);
        for (const flag of FLAGS) {
          expect(source).to.include(` ${flag}: ${preset.flags.includes(flag) !== flipped.includes(flag)}`);
        }
        accepted[`Sample${index}.sol`] = source;
        if (preset.cancun) needCancun.add(`Sample${index}.sol`);
      } catch (error) {
        if (!isAtlasError(error)) throw error;
        expect(error.summary).to.match(new RegExp(`(${flipped.join("|")}).*: \\w+ `));
        refusals.add(error.code);
      }
    }
  });

  it("is refused with a reason, or compiles without a warning", () => {
    expect([...refusals]).to.have.members(["ILLEGAL_CALL_CONFIG", "BREAKS_PRESET"]);
    expect(Object.keys(accepted)).to.have.length.above(100);
    // The compiler's WebAssembly build runs out of memory on all of them at once.
    for (const evmVersion of ["paris", "cancun"]) {
      const rest = Object.entries(accepted).filter(([file]) => needCancun.has(file) === (evmVersion === "cancun"));
      expect(rest).not.to.be.empty;
      while (rest.length > 0) {
        expect(compileSolidity(Object.fromEntries(rest.splice(0, 40)), { evmVersion }).problems).to.deep.equal([]);
      }
    }
  });

  it("has exactly the hooks that its flags call for", () => {
    for (const [file, source] of Object.entries(accepted)) {
      for (const [flag, hook] of Object.entries(HOOKS)) {
        expect(source.includes(`function ${hook}(`), `${file}: ${hook}`).to.equal(source.includes(`${flag}: true`));
      }
    }
  });
});
