import { AbiCoder, concat, keccak256, ParamType, TypedDataEncoder } from "ethers";
import { hasFlag } from "./flags";
import { type OperationType, SIGNED_FIELDS, type SolverOperation, type UserOperation } from "./operations";

/** The EIP-712 domain of one deployment. Its version does not follow the release, so it is read from the chain. */
export interface AtlasDomain {
  readonly name: string;
  readonly version: string;
  readonly chainId: bigint;
  readonly verifyingContract: string;
}

const UNTRUSTED_FIELDS = ["value", "gas", "maxFeePerGas", "nonce", "deadline", "data"];
const TRUSTED_ENCODER = TypedDataEncoder.from({
  UserOperation: SIGNED_FIELDS.UserOperation.filter(({ name }) => !UNTRUSTED_FIELDS.includes(name)),
});
const ENCODERS: Record<OperationType, TypedDataEncoder> = {
  UserOperation: TypedDataEncoder.from({ UserOperation: SIGNED_FIELDS.UserOperation }),
  SolverOperation: TypedDataEncoder.from({ SolverOperation: SIGNED_FIELDS.SolverOperation }),
  DAppOperation: TypedDataEncoder.from({ DAppOperation: SIGNED_FIELDS.DAppOperation }),
};
const USER_OP = ParamType.from(tupleOf("UserOperation"));
const SOLVER_OPS = ParamType.from(`${tupleOf("SolverOperation")}[]`);
const separators = new WeakMap<AtlasDomain, string>();

/** The digest that an operation's signer signs. */
export function signingDigest(domain: AtlasDomain, type: OperationType, operation: object): string {
  return digest(domain, ENCODERS[type], operation);
}

/** The hash by which solvers and the auctioneer refer to a user operation. `trustedOpHash` leaves the call out of it. */
export function userOperationHash(domain: AtlasDomain, userOp: UserOperation): string {
  return digest(domain, hasFlag(userOp.callConfig, "trustedOpHash") ? TRUSTED_ENCODER : ENCODERS.UserOperation, userOp);
}

/** The hash that pins the user operation and the solver operations in their order, signatures included. */
export function callChainHash(userOp: UserOperation, solverOps: readonly SolverOperation[]): string {
  const coder = AbiCoder.defaultAbiCoder();
  return keccak256(concat([coder.encode([USER_OP], [userOp]), coder.encode([SOLVER_OPS], [solverOps])]));
}

function digest(domain: AtlasDomain, encoder: TypedDataEncoder, operation: object): string {
  const separator = separators.get(domain) ?? TypedDataEncoder.hashDomain(domain);
  separators.set(domain, separator);
  return keccak256(concat(["0x1901", separator, encoder.hash(operation)]));
}

function tupleOf(operation: OperationType): string {
  return `(${SIGNED_FIELDS[operation].map(({ type, name }) => `${type} ${name}`).join(",")},bytes signature)`;
}
