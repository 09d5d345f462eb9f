import type { Signer, SigningKey } from "ethers";
import { check, withMethods } from "../../base/input";
import * as core from "../../core/actions/sign";
import type { CoreContext } from "../../core/context";
import type { OperationType } from "../../protocol/operations";
import { ethersAccount } from "./account";

/** The part of an ethers signer that signs operations. It needs no provider. */
export type OperationSigner = Pick<Signer, "getAddress" | "signTypedData">;

const SIGNER = withMethods<Signer>("an ethers signer", "getAddress", "signTypedData");

/** An ethers signer as the core takes it for signing operations. */
export async function signingAccount(signer: OperationSigner): Promise<core.SigningAccount> {
  const account = await ethersAccount(check(SIGNER, signer, "signer"));
  const { signingKey } = signer as { signingKey?: SigningKey };
  return { ...account, signDigest: signingKey && ((digest) => signingKey.sign(digest).serialized) };
}

/** Signs without checking the signer or the deadline, which a test of a forgery needs. */
export async function signAs<Operation extends { signature: string }>(
  context: CoreContext,
  type: OperationType,
  operation: Operation,
  signer: OperationSigner,
): Promise<Operation> {
  return core.signUnchecked(context, type, operation, await signingAccount(signer));
}
