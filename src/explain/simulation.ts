import type { SimulationResult } from "../protocol/enums";
import type { Bundle } from "../protocol/operations";
import type { Simulation } from "../core/actions/simulate";
import type { CoreContext } from "../core/context";
import { nativeUnit } from "./figures";
import { explainFailure } from "./reasons/failures";
import { explainOutcome } from "./reasons/outcomes";
import { type BlockContext, readBundleFacts, readSolverFacts } from "./reasons/read-facts";
import { explainRejection } from "./reasons/rejections";
import type { Reason } from "./types";

const ERRORS: Partial<Record<SimulationResult, string>> = {
  PreOpsSimFail: "PreOpsFail",
  UserOpSimFail: "UserOpFail",
  AllocateValueSimFail: "AllocateValueFail",
  SolverSimFail: "NoWinner",
};

/**
 * The causes and remedies of a failed simulation, with figures read from the chain. Empty if it succeeded.
 * A solver outcome is taken to be that of the bundle's last solver, as the Simulator reports it.
 */
export async function explainSimulation(
  context: CoreContext,
  bundle: Bundle,
  { success, result, rejection, outcome }: Simulation,
  given?: BlockContext,
): Promise<Reason[]> {
  if (success) return [];
  if (rejection) return [explainRejection(rejection, await readBundleFacts(context, bundle, given))];
  if (outcome.length === 0)
    return [explainFailure(ERRORS[result] ?? "SimulationFailed", { native: nativeUnit(context.domain.chainId) })];
  const facts = await readSolverFacts(context, bundle, bundle.solverOps.length - 1, given);
  return outcome.map((name) => explainOutcome(name, facts));
}
