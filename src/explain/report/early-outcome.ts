import { readContract } from "../../core/contract";
import { verificationAbi } from "../../protocol/abis";
import { hasFlag } from "../../protocol/flags";
import { sameAddress } from "../../protocol/operations";
import { decodeSolverOutcome, type SolverOutcome } from "../../protocol/outcomes";
import { optional } from "../optional";
import type { SolverFacts } from "../reasons/facts";
import { gasForTurn } from "../reasons/outcomes";
import { readAccount } from "../reasons/read-facts";
import { CALLS } from "../trace/calls";
import type { MetacallStep } from "../types";
import type { MetacallContext } from "./metacall-context";

/** Which of the checks before a solver's run it failed, where no event says so. Empty if none is seen to fail. */
export async function earlyOutcome(
  metacall: MetacallContext,
  index: number,
  facts: SolverFacts,
  earlier: MetacallStep[],
): Promise<SolverOutcome[]> {
  const { context, sent, phases, receipt } = metacall;
  const { userOp, solverOp, module, bond, liability, atlasBalance, blockNumber = 0n } = facts;
  const trusted = hasFlag(userOp.callConfig, "trustedOpHash");
  const verified = phases?.verified.get(index);
  const bitmap = CALLS.verify.answer<bigint>(verified) ?? (await optional(verifySolverOp(metacall, facts, trusted)));

  const outcome = decodeSolverOutcome(bitmap ?? 0n);
  if (module && !sameAddress(module.bidToken, solverOp.bidToken)) outcome.push("InvalidBidToken");
  if (outcome.length > 0) return outcome;

  // A call gets 63/64 of the gas that its caller has.
  if (verified && (verified.gas * 64n) / 63n - verified.gasUsed < gasForTurn(facts)) outcome.push("UserOutOfGas");
  else if (atlasBalance !== undefined && solverOp.value > atlasBalance + sent.value) outcome.push("CallValueTooHigh");
  else if (bond !== undefined && liability !== undefined && bond < liability) outcome.push("InsufficientEscrow");

  if (solverOp.deadline !== 0n && blockNumber > solverOp.deadline)
    outcome.push(trusted ? "DeadlinePassedAlt" : "DeadlinePassed");
  else if (earlier.some((step) => charged(step, solverOp.from))) outcome.push("PerBlockLimit");

  const deadlinesDiffer = userOp.deadline !== 0n && solverOp.deadline !== 0n && userOp.deadline !== solverOp.deadline;
  if (trusted && (deadlinesDiffer || !sameAddress(solverOp.control, userOp.control))) outcome.push("AltOpHashMismatch");
  if (outcome.length > 0 || !verified || bond === undefined) return outcome;

  // Its turn came and it did not run, which leaves what another transaction did to its account or its id.
  const after = await readAccount(context, solverOp.from, receipt.blockNumber);
  if (after?.lastAccessedBlock === blockNumber) return ["PerBlockLimit"];
  return trusted ? ["AltOpHashMismatch"] : [];
}

async function verifySolverOp(
  { context, sent }: MetacallContext,
  { solverOp }: SolverFacts,
  trusted: boolean,
): Promise<bigint> {
  const { userOp, dAppOp } = sent.bundle;
  const args = [solverOp, dAppOp.userOpHash, userOp.maxFeePerGas, sent.bundler, trusted];
  return readContract(context.rpc, {
    address: context.addresses.verification,
    abi: verificationAbi,
    name: "verifySolverOp",
    args,
  });
}

function charged({ kind, status, bidder }: MetacallStep, account: string): boolean {
  return kind === "solver" && bidder?.from === account && (bidder.blame === "solver" || status === "ok");
}
