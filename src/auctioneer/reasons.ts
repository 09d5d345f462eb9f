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
import type { Bundle, SolverOperation } from "../protocol/operations";
import type { SolverOutcome } from "../protocol/outcomes";
import { policyOf } from "./policy";
import type { BidSelection } from "./select-bids";
import type { AuctionParams, BidResult, Delivery, MinedMetacall } from "./types";

/** Atlas's error for a phase, and for the Simulator's verdict on it. */
const FAILED_STEPS: Partial<Record<string, string>> = {
  PreOps: "PreOpsFail",
  UserOperation: "UserOpFail",
  AllocateValue: "AllocateValueFail",
  PreOpsSimFail: "PreOpsFail",
  UserOpSimFail: "UserOpFail",
  AllocateValueSimFail: "AllocateValueFail",
};

/** Why an auction with no bid left comes to nothing. */
export const UNSENT: Reason = {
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
  busy: {
    code: "PerBlockLimit",
    cause: "Its signer has an operation in another metacall, which is not mined yet.",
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

/** Why a sound bid is left out of a metacall that takes `max`. */
export function overCap(max: number): Reason {
  return { code: "MetacallFull", cause: `The auction's ${max} places went to other bids.`, remedy: "Bid better." };
}

/** The reason for a solver's outcome, with the figures that the chain has for the next block if the policy reads them. */
export async function outcomeReason(
  params: AuctionParams,
  solverOp: SolverOperation,
  outcome: SolverOutcome,
  gasPrice?: bigint,
): Promise<Reason> {
  const { context, userOp } = params;
  if (!policyOf(params).readsFigures) return explainOutcome(outcome, { userOp, solverOp });
  const blockNumber = (await atlasBlockNumber(context)) + 1n;
  const facts = await readSolverFacts(context, { userOp, solverOps: [solverOp] }, 0, { blockNumber, gasPrice });
  return explainOutcome(outcome, facts);
}

/** Why a simulation failed. Of several solvers, it tells of the last. */
export async function simulationReason(
  params: AuctionParams,
  bundle: Bundle,
  { result, rejection, outcome }: Simulation,
  gasPrice?: bigint,
): Promise<Reason> {
  const { context } = params;
  const { bundler } = bundle.dAppOp;
  if (result === "SolverSimFail") {
    return outcome.length === 0
      ? DROPPED.unfound
      : outcomeReason(params, bundle.solverOps.at(-1)!, outcome[0], gasPrice);
  }
  const failure = (): Reason => explainFailure(FAILED_STEPS[result], { native: nativeUnit(context.domain.chainId) });
  if (!policyOf(params).readsFigures) {
    return rejection ? explainRejection(rejection, { bundle, bundler, release: context.release }) : failure();
  }
  const next = { bundler, blockNumber: (await atlasBlockNumber(context)) + 1n, gasPrice };
  if (rejection) return explainRejection(rejection, await readBundleFacts(context, bundle, next));
  return nameModuleGuard(context, bundle.userOp, failure(), next);
}

/** Why a metacall that was mined came to nothing: it failed or was rejected. */
export function endingReason({ domain, release }: CoreContext, result: MinedMetacall): Reason | undefined {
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
export function resultOfBid(solverOp: SolverOperation, { kept, dropped }: BidSelection, delivery: Delivery): BidResult {
  const reason = dropped.get(solverOp) ?? delivery.reason;
  if (reason) return { solverOp, status: "dropped", reason };
  return delivery.result
    ? { ...resultOfTurn(delivery.result, kept.indexOf(solverOp)), solverOp }
    : { solverOp, status: "skipped" };
}

/** What became of the bid at `index` of a metacall. */
export function resultOfTurn({ bundle, solvers, receipt }: MinedMetacall, index: number): BidResult {
  const [solverOp, turn] = [bundle.solverOps[index], solvers[index]];
  if (turn.status !== "failed") return { solverOp, status: turn.status };
  const facts = { userOp: bundle.userOp, solverOp, blockNumber: BigInt(receipt.block) };
  return { solverOp, status: "failed", reason: explainOutcome(turn.outcome[0], facts) };
}

/** A thrown error as a reason that is fit to print: a node's URL may hold a key, and its words a signature. */
export function reasonOfError(error: unknown): Reason {
  if (isAtlasError(error)) return { code: error.code, cause: withoutData(error.summary), remedy: error.remedy };
  const cause = withoutData(redact(messageOf(error).split("\n")[0]));
  return { code: "NODE_REFUSED", cause, remedy: "Check the node, and the operation's gas and fee cap." };
}

// A node may quote the request, in whole or in part. Hashes and addresses are shorter, and stay.
function withoutData(text: string): string {
  return text.replace(/[\da-f]{65,}|[\da-f]{8,}(?=…)/gi, "(data)");
}
