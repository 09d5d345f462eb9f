import { nativeUnit } from "../explain/figures";
import { explainFailure } from "../explain/reasons/failures";
import { explainOutcome } from "../explain/reasons/outcomes";
import { readBundleFacts, readSolverFacts } from "../explain/reasons/read-facts";
import { explainRejection } from "../explain/reasons/rejections";
import type { Reason } from "../explain/types";
import { isAtlasError } from "../base/errors";
import type { Bundle, SolverOperation, UserOperation } from "../protocol/operations";
import type { SolverOutcome } from "../protocol/outcomes";
import type { Simulation } from "../sdk/actions/simulate";
import { latestBlock } from "../sdk/chain";
import type { AtlasContext } from "../sdk/context";
import type { MetacallResult } from "../sdk/result/types";

/** Atlas's error for a phase, and for the Simulator's verdict on it. */
const FAILED_STEPS: Partial<Record<string, string>> = {
  PreOps: "PreOpsFail",
  UserOperation: "UserOpFail",
  AllocateValue: "AllocateValueFail",
  PreOpsSimFail: "PreOpsFail",
  UserOpSimFail: "UserOpFail",
  AllocateValueSimFail: "AllocateValueFail",
};

const UNSENT: Reason = {
  code: "NoSolverOp",
  cause: "No bid was left, and the module needs one.",
  remedy: "Auction the operation again: nothing was sent, so its nonce is not spent.",
};

/** Why the gateway drops a bid that Atlas has no outcome for. */
export const DROPPED = {
  oneEach: {
    code: "PerBlockLimit",
    cause: "Its signer has another operation in this auction's metacall.",
    remedy: "Send one bid for each bonded account.",
  },
  sameBlock: {
    code: "PerBlockLimit",
    cause: "Its signer was charged in another auction that opened in the same block.",
    remedy: "Use one bonded account for each auction that is open.",
  },
  sorter: {
    code: "InsufficientEscrow",
    cause: "The Sorter finds its bond too small for the gas of a whole metacall at its fee cap.",
    remedy: "Bond at least what estimateWinCharge gives, or lower solverOp.gas.",
  },
  full: {
    code: "MetacallFull",
    cause: "The user's operation and the bids ahead of it leave the metacall no room for its gas or its data.",
    remedy: "Bid better, lower solverOp.gas, or send less data.",
  },
  alone: {
    code: "TooManySolverOps",
    cause: "The best bid is the auctioneer's own, which under solverAuctioneer must be the only one.",
    remedy: "Use an auctioneer that does not bid.",
  },
  unfound: {
    code: "NoBidFound",
    cause: "While Atlas looked for its ex-post bid, it failed, paid nothing, or paid less than its bidAmount.",
    remedy: "Pay the execution environment more than 0, and at least bidAmount, which is a minimum.",
  },
} satisfies Record<string, Reason>;

/** The reason for a solver's outcome, with the figures that the chain has for the next block. */
export async function outcomeReason(
  context: AtlasContext,
  userOp: UserOperation,
  solverOp: SolverOperation,
  outcome: SolverOutcome,
): Promise<Reason> {
  const blockNumber = (await latestBlock(context.provider)) + 1n;
  return explainOutcome(outcome, await readSolverFacts(context, { userOp, solverOps: [solverOp] }, 0, { blockNumber }));
}

/** Why the simulation of a bundle with one solver failed. */
export async function simulationReason(context: AtlasContext, bundle: Bundle, simulation: Simulation): Promise<Reason> {
  const { result, rejection, outcome } = simulation;
  if (rejection) {
    const blockNumber = (await latestBlock(context.provider)) + 1n;
    const facts = await readBundleFacts(context, bundle, { bundler: bundle.dAppOp.bundler, blockNumber });
    return explainRejection(rejection, facts);
  }
  if (result !== "SolverSimFail") return explainFailure(FAILED_STEPS[result], nativeUnit(context.domain.chainId));
  return outcome.length > 0 ? outcomeReason(context, bundle.userOp, bundle.solverOps[0], outcome[0]) : DROPPED.unfound;
}

/** Why an auction came to nothing: its metacall failed, was rejected, or was not sent. */
export function endingReason({ domain }: AtlasContext, result?: MetacallResult): Reason | undefined {
  if (!result) return UNSENT;
  if (result.rejection) return explainRejection(result.rejection, { bundle: result.bundle, bundler: result.bundler });
  if (result.status !== "failed" && !result.reverted) return undefined;
  const code = result.error?.name ?? FAILED_STEPS[result.phase ?? ""];
  return explainFailure(code, nativeUnit(domain.chainId), result.error);
}

/** A thrown error as a reason that is fit to print: a node's URL may hold a key. */
export function troubleOf(error: unknown): Reason {
  if (isAtlasError(error)) return { code: error.code, cause: error.summary, remedy: error.remedy };
  const { shortMessage, message } = (error ?? {}) as { shortMessage?: string; message?: string };
  const [line] = String(shortMessage ?? message ?? error).split("\n");
  const cause = line.replace(/\w+:\/\/\S+|\p{Cc}/gu, "…").slice(0, 300);
  return { code: "NODE_REFUSED", cause, remedy: "Check the node, and the operation's gas and fee cap." };
}
