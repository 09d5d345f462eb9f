import { signingDigest, userOperationHash } from "../../protocol/hashes";
import type { DAppOperation, SolverOperation, UserOperation } from "../../protocol/operations";
import { toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";

/** The `userOpHash` that solvers and the auctioneer refer to. Under `trustedOpHash` it leaves out the call. */
export function hashUserOperation({ domain }: CoreContext, userOp: UserOperation): string {
  return userOperationHash(domain, toUserOperation(userOp));
}

/** The digest that a solver signs. */
export function hashSolverOperation({ domain }: CoreContext, solverOp: SolverOperation): string {
  return signingDigest(domain, "SolverOperation", solverOp);
}

/** The digest that an auctioneer signs. */
export function hashDAppOperation({ domain }: CoreContext, dAppOp: DAppOperation): string {
  return signingDigest(domain, "DAppOperation", dAppOp);
}
