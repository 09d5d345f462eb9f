import type { Signer, SigningKey } from "ethers";
import { AtlasError } from "../../base/errors";
import { signingDigest, userOperationHash } from "../../protocol/hashes";
import {
  type DAppOperation,
  type OperationType,
  sameAddress,
  SIGNED_FIELDS,
  type SolverOperation,
  type UserOperation,
} from "../../protocol/operations";
import type { AtlasContext } from "../context";

/** The part of an ethers signer that signs operations. It needs no provider. */
export type OperationSigner = Pick<Signer, "getAddress" | "signTypedData">;

/** The `userOpHash` that solvers and the auctioneer refer to. Under `trustedOpHash` it leaves out the call. */
export function hashUserOperation({ domain }: AtlasContext, userOp: UserOperation): string {
  return userOperationHash(domain, userOp);
}

/** The digest that a solver signs. */
export function hashSolverOperation({ domain }: AtlasContext, solverOp: SolverOperation): string {
  return signingDigest(domain, "SolverOperation", solverOp);
}

/** The digest that an auctioneer signs. */
export function hashDAppOperation({ domain }: AtlasContext, dAppOp: DAppOperation): string {
  return signingDigest(domain, "DAppOperation", dAppOp);
}

/** A signed copy of a user operation. The signer is `from`, or the owner of the ERC-1271 account at `from`. */
export async function signUserOperation(
  context: AtlasContext,
  userOp: UserOperation,
  signer: OperationSigner,
): Promise<UserOperation> {
  const address = await signer.getAddress();
  if (!sameAddress(address, userOp.from) && (await context.provider.getCode(userOp.from)) === "0x") {
    throw wrongSigner("UserOperation", userOp.from, address);
  }
  return signAs(context, "UserOperation", userOp, signer);
}

/** A signed copy of a solver operation. */
export async function signSolverOperation(
  context: AtlasContext,
  solverOp: SolverOperation,
  signer: OperationSigner,
): Promise<SolverOperation> {
  await assertSender("SolverOperation", solverOp.from, signer);
  return signAs(context, "SolverOperation", solverOp, signer);
}

/** A signed copy of a dApp operation. */
export async function signDAppOperation(
  context: AtlasContext,
  dAppOp: DAppOperation,
  signer: OperationSigner,
): Promise<DAppOperation> {
  await assertSender("DAppOperation", dAppOp.from, signer);
  return signAs(context, "DAppOperation", dAppOp, signer);
}

/** Signs without asking whether the signer is the right one, which a test of a forgery needs. */
export async function signAs<Operation extends { signature: string }>(
  { domain }: AtlasContext,
  type: OperationType,
  operation: Operation,
  signer: OperationSigner,
): Promise<Operation> {
  // Also for a signer that hashes for itself: this refuses a malformed field by its name.
  const digest = signingDigest(domain, type, operation);
  const signature =
    "signingKey" in signer
      ? (signer.signingKey as SigningKey).sign(digest).serialized
      : await signer.signTypedData(domain, { [type]: SIGNED_FIELDS[type] }, operation);
  return { ...operation, signature };
}

async function assertSender(type: OperationType, from: string, signer: OperationSigner): Promise<void> {
  const address = await signer.getAddress();
  if (!sameAddress(address, from)) throw wrongSigner(type, from, address);
}

function wrongSigner(type: OperationType, from: string, signer: string): AtlasError {
  return new AtlasError(
    "WRONG_SIGNER",
    `This ${type} is from ${from}, so Atlas would refuse a signature by ${signer}.`,
    "Sign with that account, or build the operation with the signer as from.",
  );
}
