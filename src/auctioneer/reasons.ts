import { isAtlasError } from "../base/errors";
import { messageOf, redact } from "../base/text";
import type { Simulation } from "../core/actions/simulate";
import { atlasBlockNumber } from "../core/chain-facts";
import type { CoreContext } from "../core/context";
import {
  explainFailure,
  explainOutcome,
  explainRejection,
  nameModuleGuard,
  nativeUnit,
  readBundleFacts,
  readSolverFacts,
  type Reason,
} from "../explain";
import { MAX_ORDERED_BIDS } from "../protocol/bids";
import type { Bundle, SolverOperation, UserOperation } from "../protocol/operations";
import type { SolverOutcome } from "../protocol/outcomes";
import type { BidSelection } from "./select-bids";
import type { BidResult, MinedMetacall } from "./types";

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

/** Why the auctioneer drops a bid that Atlas has no outcome for. */
export const DROPPED = {
  oneEach: {
    code: "PerBlockLimit",
    cause: "Its signer has another operation in this auction's metacall.",
    remedy: "Send one bid for each bonded account.",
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
  outranked: {
    code: "MetacallFull",
    cause: `${MAX_ORDERED_BIDS} bids are ahead of it, and an ordered auction takes no more: about 18 failed turns would revert the metacall.`,
    remedy: "Bid better.",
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
  context: CoreContext,
  { userOp, solverOp, gasPrice }: { userOp: UserOperation; solverOp: SolverOperation; gasPrice?: bigint },
  outcome: SolverOutcome,
): Promise<Reason> {
  const blockNumber = (await atlasBlockNumber(context)) + 1n;
  const facts = await readSolverFacts(context, { userOp, solverOps: [solverOp] }, 0, {
    blockNumber,
    gasPrice,
  });
  return explainOutcome(outcome, facts);
}

/** Why the simulation of a bundle with one solver failed. */
export async function simulationReason(
  context: CoreContext,
  bundle: Bundle,
  { result, rejection, outcome }: Simulation,
  gasPrice?: bigint,
): Promise<Reason> {
  const next = { bundler: bundle.dAppOp.bundler, blockNumber: (await atlasBlockNumber(context)) + 1n, gasPrice };
  if (rejection) return explainRejection(rejection, await readBundleFacts(context, bundle, next));
  if (result !== "SolverSimFail") {
    const reason = explainFailure(FAILED_STEPS[result], { native: nativeUnit(context.domain.chainId) });
    return nameModuleGuard(context, bundle.userOp, reason, next);
  }
  if (outcome.length === 0) return DROPPED.unfound;
  return outcomeReason(context, { userOp: bundle.userOp, solverOp: bundle.solverOps[0], gasPrice }, outcome[0]);
}

/** Why an auction came to nothing: its metacall failed, was rejected, or was not sent. */
export function endingReason({ domain, release }: CoreContext, result?: MinedMetacall): Reason | undefined {
  if (!result) return UNSENT;
  const { bundle, bundler, error, receipt } = result;
  if (result.rejection) return explainRejection(result.rejection, { bundle, bundler, release });
  if (result.status !== "failed" && !result.reverted) return undefined;
  return explainFailure(error?.name ?? FAILED_STEPS[result.phase ?? ""], {
    native: nativeUnit(domain.chainId),
    error,
    gasPrice: BigInt(receipt.raw.effectiveGasPrice ?? 0),
    solverCount: bundle.solverOps.length,
  });
}

/** What became of a bid. */
export function resultOfBid(
  solverOp: SolverOperation,
  { kept, dropped }: BidSelection,
  result?: MinedMetacall,
): BidResult {
  const turn = result?.solvers[kept.indexOf(solverOp)];
  if (!turn) return { solverOp, status: "dropped", reason: dropped.get(solverOp) };
  if (turn.status !== "failed") return { solverOp, status: turn.status };
  const facts = { userOp: result.bundle.userOp, solverOp, blockNumber: BigInt(result.receipt.block) };
  return { solverOp, status: "failed", reason: explainOutcome(turn.outcome[0], facts) };
}

/** A thrown error as a reason that is fit to print: a node's URL may hold a key. */
export function reasonOfError(error: unknown): Reason {
  if (isAtlasError(error)) return { code: error.code, cause: error.summary, remedy: error.remedy };
  const cause = redact(messageOf(error).split("\n")[0]);
  return { code: "NODE_REFUSED", cause, remedy: "Check the node, and the operation's gas and fee cap." };
}
