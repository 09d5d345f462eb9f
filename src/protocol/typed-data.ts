import { type AtlasDomain, signingDigest, userOperationHash } from "./hashes";
import { type Operation, SIGNED_FIELDS } from "./operations";
import { operationTypeOf, toOperation } from "./parse-operations";

/** What a wallet signs for an operation, by EIP-712. `types` leaves out `EIP712Domain`. */
export interface OperationTypedData {
  domain: { name: string; version: string; chainId: number; verifyingContract: `0x${string}` };
  types: Record<string, { name: string; type: string }[]>;
  primaryType: string;
  message: Record<string, unknown>;
}

/**
 * The typed data of an operation of any kind.
 * @example const signature = await walletClient.signTypedData({ account, ...getTypedData(domain, userOp) });
 */
export function getTypedData(domain: AtlasDomain, operation: Operation): OperationTypedData {
  const type = operationTypeOf(operation);
  const checked = toOperation<Record<string, unknown>>(type, operation, "operation");
  const { name, version, chainId, verifyingContract } = domain;
  return {
    domain: { name, version, chainId: Number(chainId), verifyingContract: verifyingContract as `0x${string}` },
    types: { [type]: SIGNED_FIELDS[type].map((field) => ({ ...field })) },
    primaryType: type,
    message: Object.fromEntries(SIGNED_FIELDS[type].map((field) => [field.name, checked[field.name]])),
  };
}

/** A user operation's `userOpHash`, or the digest that the signer of another operation signs. */
export function hashOperation(domain: AtlasDomain, operation: Operation): string {
  const type = operationTypeOf(operation);
  if (type !== "UserOperation") return signingDigest(domain, type, operation);
  return userOperationHash(domain, toOperation(type, operation, "operation"));
}
