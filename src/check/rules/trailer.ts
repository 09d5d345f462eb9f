import type { RuleFinding } from "../findings";
import { ofKind } from "../flow/effects";
import { mayWrite, nameOf } from "../subject";
import { type ModuleRuns, runsInEnvironment } from "./module-runs";
import type { FunctionRun } from "./run";

/** The views that Atlas and auctioneers call on the module itself. */
const CALLED_BY_ATLAS = /^get(BidFormat|BidValue|SolverGasLimit|DAppGasLimit|BundlerSurchargeRate)$/;

/** `trailer-in-direct-call`, once for each line. */
export function trailerInDirectCalls(module: ModuleRuns): RuleFinding[] {
  const { program } = module.subject;
  const faults = module.direct.flatMap((direct) => trailerReads(module, direct));
  const byLine = faults.map((fault) => [`${program.fileOf(fault.at)}:${program.lineOf(fault.at)}`, fault] as const);
  return [...new Map(byLine.toReversed()).values()];
}

function trailerReads(module: ModuleRuns, direct: FunctionRun): RuleFinding[] {
  const { code, outcomes } = direct;
  const name = nameOf(code);
  const reads = ofKind(outcomes, "trailer");
  const note = `callsWithoutTrailer:${code.functionSelector}` as const;
  const hook = [...module.enabled, ...module.userCalls].find(({ machine }) => machine.notes.has(note));
  if (hook) {
    return reads.map(({ at, getter }) => ({
      rule: "trailer-in-direct-call",
      at,
      message: `${nameOf(hook.code)} calls ${name} on the module with no trailer, so ${getter} reads whatever ends the calldata.`,
      fix: "Read it in the hook and pass it as an argument, or ask the environment with getUser().",
    }));
  }

  const isDelegated = runsInEnvironment(module, direct) && !CALLED_BY_ATLAS.test(name);
  // A public view that hooks use as a helper gives a direct caller nothing.
  if (isDelegated && !mayWrite(code) && !module.userCalls.some((call) => call.code === code)) return [];
  // The module's own environment appends a true trailer to a user's call.
  return reads
    .filter(({ facts }) => !facts.includes("fromOwnEnvironment") && !facts.includes("fromAtlas"))
    .map(({ at, getter, facts }) => ({
      rule: "trailer-in-direct-call",
      // A pull reverts outside an environment, which guards the function by accident.
      severity: isDelegated && (facts.includes("pulledTokens") || !mayWrite(code)) ? "warning" : "error",
      at,
      message: `${name} can be called directly, and then ${getter} reads the end of the calldata, which the caller chooses.`,
      fix: isDelegated
        ? `Give ${name} the modifier onlyAtlasEnvironment.`
        : "Use msg.sender or an argument. If the function is for a delegated user call, give it onlyAtlasEnvironment.",
    }));
}
