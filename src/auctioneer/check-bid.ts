import { recoverAddress, Signature } from "ethers";
import type { Reason } from "../explain";
import type { SolverOperation } from "../protocol/operations";
import type { AtlasClient } from "../sdk";
import { outcomeReason } from "./reasons";
import type { AuctionParams } from "./types";

const NOTIFIED = ["to", "control", "userOpHash", "deadline", "maxFeePerGas"] as const;

/** Why a bid breaks the auctioneer's rules, which are stricter than Atlas's. Undefined if it keeps them. */
export async function checkBid(
  { client, userOp }: AuctionParams,
  solverOp: SolverOperation,
  bidToken: string,
): Promise<Reason | undefined> {
  const notified = { ...userOp, userOpHash: client.hashUserOperation(userOp) };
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
  if (!isSigned(client, solverOp)) return outcomeReason(client, { userOp, solverOp }, "InvalidSignature");
  if (!same(solverOp.bidToken, bidToken)) return outcomeReason(client, { userOp, solverOp }, "InvalidBidToken");
  return undefined;
}

function same(a: string | bigint, b: string | bigint): boolean {
  return String(a).toLowerCase() === String(b).toLowerCase();
}

// ethers also takes compact signatures and a v of 0 or 1, which Atlas does not.
function isSigned(client: AtlasClient, solverOp: SolverOperation): boolean {
  try {
    const signature = Signature.from(solverOp.signature);
    const signer = recoverAddress(client.hashSolverOperation(solverOp), signature);
    return signature.serialized === solverOp.signature && signer === solverOp.from;
  } catch {
    return false;
  }
}
