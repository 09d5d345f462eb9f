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
import { assertUserDeadline, hasCheckedDeadline } from "../deadline";

/** Someone who signs operations. Any `Account` will do. */
export interface SigningAccount extends Pick<Account, "address" | "signTypedData"> {
  /** A local key can sign the digest that we already have, which saves hashing the operation again. */
  signDigest?(digest: string): string;
}

/** A signed copy of a user operation. The signer is `from`, the owner of an ERC-1271 account, or a Safe's owners. */
export async function signUserOperation(
  context: CoreContext,
  operation: UserOperation,
  signers: readonly SigningAccount[],
): Promise<UserOperation> {
  const userOp = toUserOperation(operation);
  const sign = await signerFor(context, userOp.from, signers);
  if (!(await hasCheckedDeadline(context, userOp))) await assertUserDeadline(context, userOp);
  return sign(userOp);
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

/** The way in which `signers` sign for a user. Throws `WRONG_SIGNER` if Atlas is sure to refuse their signature. */
export async function signerFor(
  context: CoreContext,
  user: string,
  signers: readonly SigningAccount[],
): Promise<(userOp: UserOperation) => Promise<UserOperation>> {
  const signer = signers.at(0);
  if (!signer) throw new AtlasError("INVALID_ARGUMENT", "The list of signers is empty.", "Pass the user's signer.");
  if (!sameAddress(signer.address, user)) {
    if ((await getCode(context.rpc, user)) === "0x") throw wrongSigner("UserOperation", user, signer.address);
    const { readSafe, signForSafe } = await import("../on-demand");
    const safe = await readSafe(context, user);
    if (safe) {
      return async (userOp) => {
        const digest = signingDigest(context.domain, "UserOperation", userOp);
        return { ...userOp, signature: await signForSafe(context, safe, digest, signers, userOp.signature) };
      };
    }
  }
  if (signers.length === 1) return (userOp) => signUnchecked(context, "UserOperation", userOp, signer);
  throw new AtlasError("WRONG_SIGNER", `${user} is not a Safe, so it takes one signature.`, "Pass one signer.");
}

function wrongSigner(type: OperationType, from: string, signer: string): AtlasError {
  return new AtlasError(
    "WRONG_SIGNER",
    `This ${type} is from ${from}, so Atlas would refuse a signature by ${signer}.`,
    "Sign with that account, or build the operation with the signer as from.",
  );
}
