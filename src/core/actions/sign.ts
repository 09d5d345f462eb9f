import { AtlasError } from "../../base/errors";
import type { Account } from "../../chain/ports";
import { getCode } from "../../chain/reads";
import { signingDigest } from "../../protocol/hashes";
import {
  type DAppOperation,
  type OperationType,
  sameAddress,
  SIGNED_FIELDS,
  type SolverOperation,
  type UserOperation,
} from "../../protocol/operations";
import { toDAppOperation, toSolverOperation, toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { assertUserDeadline } from "../deadline";

/** Someone who signs operations. Any `Account` will do. */
export interface SigningAccount extends Pick<Account, "address" | "signTypedData"> {
  /** A local key can sign the digest that we already have, which saves hashing the operation again. */
  signDigest?(digest: string): string;
}

/** A signed copy of a user operation. The signer is `from`, or the owner of the ERC-1271 account at `from`. */
export async function signUserOperation(
  context: CoreContext,
  operation: UserOperation,
  signer: SigningAccount,
): Promise<UserOperation> {
  const userOp = toUserOperation(operation);
  await assertMaySignFor(context, userOp.from, signer);
  await assertUserDeadline(context, userOp);
  return signUnchecked(context, "UserOperation", userOp, signer);
}

/** A signed copy of a solver operation. */
export async function signSolverOperation(
  context: CoreContext,
  operation: SolverOperation,
  signer: SigningAccount,
): Promise<SolverOperation> {
  const solverOp = toSolverOperation(operation);
  if (!sameAddress(signer.address, solverOp.from)) throw wrongSigner("SolverOperation", solverOp.from, signer.address);
  return signUnchecked(context, "SolverOperation", solverOp, signer);
}

/** A signed copy of a dApp operation. */
export async function signDAppOperation(
  context: CoreContext,
  operation: DAppOperation,
  signer: SigningAccount,
): Promise<DAppOperation> {
  const dAppOp = toDAppOperation(operation);
  if (!sameAddress(signer.address, dAppOp.from)) throw wrongSigner("DAppOperation", dAppOp.from, signer.address);
  return signUnchecked(context, "DAppOperation", dAppOp, signer);
}

/** Signs without checking the signer or the deadline, which a test of a forgery needs. */
export async function signUnchecked<Operation extends { signature: string }>(
  { domain }: CoreContext,
  type: OperationType,
  operation: Operation,
  signer: SigningAccount,
): Promise<Operation> {
  // Also for a signer that hashes for itself: this refuses a malformed field by its name.
  const digest = signingDigest(domain, type, operation);
  if (signer.signDigest) return { ...operation, signature: signer.signDigest(digest) };
  const fields = SIGNED_FIELDS[type];
  const message = Object.fromEntries(fields.map(({ name }) => [name, operation[name as keyof Operation]]));
  const signature = await signer.signTypedData({ domain, types: { [type]: fields }, primaryType: type, message });
  return { ...operation, signature };
}

/** Throws `WRONG_SIGNER` unless the signer is the user, or the user is a contract, which judges signatures itself. */
export async function assertMaySignFor({ rpc }: CoreContext, user: string, signer: SigningAccount): Promise<void> {
  if (sameAddress(signer.address, user) || (await getCode(rpc, user)) !== "0x") return;
  throw wrongSigner("UserOperation", user, signer.address);
}

function wrongSigner(type: OperationType, from: string, signer: string): AtlasError {
  return new AtlasError(
    "WRONG_SIGNER",
    `This ${type} is from ${from}, so Atlas would refuse a signature by ${signer}.`,
    "Sign with that account, or build the operation with the signer as from.",
  );
}
