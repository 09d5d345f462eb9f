import {
  type Field,
  hashText,
  hashWords,
  listWords,
  structWords,
  tupleWords,
  typedWords,
  word,
  type Words,
} from "./encoding";
import { hasFlag } from "./flags";
import {
  OPERATION_FIELDS,
  type OperationType,
  SIGNED_FIELDS,
  type SolverOperation,
  type UserOperation,
} from "./operations";

/** The EIP-712 domain of one deployment. Its version need not be the release, so it is read from the chain. */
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
  return structWords(OPERATION_FIELDS[type], operation);
}

/** A list of solver operations in the ABI's encoding. */
export function solverListWords(solverOps: readonly SolverOperation[]): Words {
  return listWords(solverOps.map((solverOp) => operationWords("SolverOperation", solverOp)));
}

function digest(domain: AtlasDomain, struct: Words): string {
  const separator = separators.get(domain) ?? domainSeparator(domain);
  separators.set(domain, separator);
  return `0x${hashWords(`1901${separator}${struct}`)}`;
}

function domainSeparator({ name, version, chainId, verifyingContract }: AtlasDomain): Words {
  const texts = ["EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)", name, version];
  return hashWords(texts.map(hashText).join("") + word(chainId) + word(verifyingContract));
}

function structHash(type: OperationType, fields: readonly Field[] = SIGNED_FIELDS[type]): StructHash {
  const typeHash = hashText(`${type}(${fields.map(({ type, name }) => `${type} ${name}`).join(",")})`);
  return (operation) => hashWords(typeHash + typedWords(fields, operation));
}
