import { id, TypedDataEncoder } from "ethers";
import { type Field, hashWords, listWords, structWords, tupleWords, typedWords, type Words } from "./encoding";
import { hasFlag } from "./flags";
import { type OperationType, SIGNED_FIELDS, type SolverOperation, type UserOperation } from "./operations";

/** The EIP-712 domain of one deployment. Its version does not follow the release, so it is read from the chain. */
export interface AtlasDomain {
  readonly name: string;
  readonly version: string;
  readonly chainId: bigint;
  readonly verifyingContract: string;
}

type StructHash = (operation: object) => Words;

const UNTRUSTED_FIELDS = ["value", "gas", "maxFeePerGas", "nonce", "deadline", "data"];
const TRUSTED_HASH = structHash(
  "UserOperation",
  SIGNED_FIELDS.UserOperation.filter(({ name }) => !UNTRUSTED_FIELDS.includes(name)),
);
const STRUCT_HASHES: Record<OperationType, StructHash> = {
  UserOperation: structHash("UserOperation"),
  SolverOperation: structHash("SolverOperation"),
  DAppOperation: structHash("DAppOperation"),
};
const separators = new WeakMap<AtlasDomain, Words>();

/** The digest that an operation's signer signs. */
export function signingDigest(domain: AtlasDomain, type: OperationType, operation: object): string {
  return digest(domain, STRUCT_HASHES[type](operation));
}

/** The hash by which solvers and the auctioneer refer to a user operation. `trustedOpHash` leaves the call out of it. */
export function userOperationHash(domain: AtlasDomain, userOp: UserOperation): string {
  return digest(
    domain,
    (hasFlag(userOp.callConfig, "trustedOpHash") ? TRUSTED_HASH : STRUCT_HASHES.UserOperation)(userOp),
  );
}

/** The hash that pins the user operation and the solver operations in their order, signatures included. */
export function callChainHash(userOp: UserOperation, solverOps: readonly SolverOperation[]): string {
  const parts = [operationWords("UserOperation", userOp), solverListWords(solverOps)];
  return `0x${hashWords(parts.map((tail) => tupleWords([{ tail }])).join(""))}`;
}

/** An operation in the ABI's encoding, signature included. */
export function operationWords(type: OperationType, operation: object): Words {
  return structWords([...SIGNED_FIELDS[type], { name: "signature", type: "bytes" }], operation);
}

/** A list of solver operations in the ABI's encoding. */
export function solverListWords(solverOps: readonly SolverOperation[]): Words {
  return listWords(solverOps.map((solverOp) => operationWords("SolverOperation", solverOp)));
}

function digest(domain: AtlasDomain, struct: Words): string {
  const separator = separators.get(domain) ?? TypedDataEncoder.hashDomain(domain).slice(2);
  separators.set(domain, separator);
  return `0x${hashWords(`1901${separator}${struct}`)}`;
}

function structHash(type: OperationType, fields: readonly Field[] = SIGNED_FIELDS[type]): StructHash {
  const typeHash = id(`${type}(${fields.map(({ type, name }) => `${type} ${name}`).join(",")})`).slice(2);
  return (operation) => hashWords(typeHash + typedWords(fields, operation));
}
