import { hashSolverOperation } from "../core/actions/hash";
import type { Reason } from "../explain";
import type { SolverOperation } from "../protocol/operations";
import { recoverSigner } from "../protocol/signatures";
import { outcomeReason } from "./reasons";
import type { AuctionParams } from "./types";

const NOTIFIED = ["to", "control", "userOpHash", "deadline", "maxFeePerGas"] as const;

/** Why a bid breaks the auctioneer's rules, which are stricter than Atlas's. Undefined if it keeps them. */
export async function checkBid(
  params: AuctionParams,
  solverOp: SolverOperation,
  { userOpHash, bidToken }: { userOpHash: string; bidToken: string },
): Promise<Reason | undefined> {
  const { context, userOp } = params;
  const notified = { ...userOp, userOpHash };
  const wrong = NOTIFIED.filter((field) => !same(solverOp[field], notified[field]));
  if (wrong.length > 0) {
    return {
      code: "FieldMismatch",
      cause: wrong.map((field) => `Its ${field} is ${solverOp[field]}, not the notified ${notified[field]}.`).join(" "),
      remedy: `Copy ${NOTIFIED.join(", ")} from the notification exactly.`,
    };
  }
  if (solverOp.gas > userOp.solverGasLimit) {
    return {
      code: "SolverGasTooHigh",
      cause: `Its gas is ${solverOp.gas}, above the module's limit of ${userOp.solverGasLimit}.`,
      remedy: "Ask for at most the module's getSolverGasLimit().",
    };
  }
  // A simulation would miss a bad signature in the bundler's name, and cannot name either fault under exPostBids.
  const signer = recoverSigner(hashSolverOperation(context, solverOp), solverOp.signature);
  if (signer !== solverOp.from) return outcomeReason(params, solverOp, "InvalidSignature");
  if (!same(solverOp.bidToken, bidToken)) return outcomeReason(params, solverOp, "InvalidBidToken");
  return undefined;
}

function same(a: string | bigint, b: string | bigint): boolean {
  return String(a).toLowerCase() === String(b).toLowerCase();
}
