import { hasFlag } from "../../protocol/flags";
import { sameAddress } from "../../protocol/operations";
import { decodeSolverOutcome, type SolverOutcome } from "../../protocol/outcomes";
import { optional } from "../optional";
import type { SolverFacts } from "../reasons/facts";
import type { Scene } from "./scene";

/** Which of the checks before a solver's run it failed, where no event says so. Empty if none is seen to fail. */
export async function earlyOutcome(
  { context, sent, phases }: Scene,
  index: number,
  facts: SolverFacts,
): Promise<SolverOutcome[]> {
  const { userOp, solverOp, module, bond, liability, atlasBalance, blockNumber = 0n } = facts;
  const trusted = hasFlag(userOp.callConfig, "trustedOpHash");
  const { verifySolverOp } = context.contracts.verification;
  const bitmap =
    phases?.verified.get(index) ??
    (await optional(
      verifySolverOp(solverOp, sent.bundle.dAppOp.userOpHash, userOp.maxFeePerGas, sent.bundler, trusted),
    ));

  const outcome = decodeSolverOutcome(bitmap ?? 0n);
  if (module && !sameAddress(module.bidToken, solverOp.bidToken)) outcome.push("InvalidBidToken");
  if (outcome.length > 0) return outcome;

  if (atlasBalance !== undefined && solverOp.value > atlasBalance + sent.value) outcome.push("CallValueTooHigh");
  else if (bond !== undefined && liability !== undefined && bond < liability) outcome.push("InsufficientEscrow");
  if (solverOp.deadline !== 0n && blockNumber > solverOp.deadline)
    outcome.push(trusted ? "DeadlinePassedAlt" : "DeadlinePassed");
  return outcome;
}
