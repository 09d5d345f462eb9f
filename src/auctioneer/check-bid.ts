import { hashSolverOperation } from "../core/actions/hash";
import type { Reason } from "../explain";
import { sameAddress, type SolverOperation } from "../protocol/operations";
import { recoverSigner } from "../protocol/signatures";
import { policyOf } from "./policy";
import { outcomeReason } from "./reasons";
import type { AuctionParams } from "./types";

const NOTIFIED = ["to", "control", "userOpHash", "deadline", "maxFeePerGas"] as const;

/** Why a bid breaks the auctioneer's rules, which are stricter than Atlas's. Undefined if it keeps them. */
export async function checkBid(
  params: AuctionParams,
  solverOp: SolverOperation,
  { userOpHash, bidToken }: { userOpHash: string; bidToken: string },
): Promise<Reason | undefined> {
  const { userOp } = params;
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
  const forged = leavesToSimulation(params, solverOp) ? undefined : await checkSignature(params, solverOp);
  if (forged) return forged;
  // A simulation cannot name this fault under exPostBids.
  if (!same(solverOp.bidToken, bidToken)) return outcomeReason(params, solverOp, "InvalidBidToken");
  return undefined;
}

/** Why a bid's signature is not its signer's. Undefined if it is. */
export async function checkSignature(params: AuctionParams, solverOp: SolverOperation): Promise<Reason | undefined> {
  const signer = recoverSigner(hashSolverOperation(params.context, solverOp), solverOp.signature);
  return signer === solverOp.from ? undefined : outcomeReason(params, solverOp, "InvalidSignature");
}

/**
 * Whether a bid's signature is checked only if its simulation fails. Recovering a signer is the dearest step for us, and
 * a simulation that passes has done it, for any signer but the bundler.
 */
export function leavesToSimulation(params: AuctionParams, { from }: SolverOperation): boolean {
  return policyOf(params).checksOnArrival && !sameAddress(from, params.bundler.address);
}

function same(a: string | bigint, b: string | bigint): boolean {
  return String(a).toLowerCase() === String(b).toLowerCase();
}
