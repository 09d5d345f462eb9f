// The calls that take operations as arguments.
import { encodeCall, type Words } from "./encoding";
import { operationWords, solverListWords } from "./hashes";
import {
  type Bundle,
  OPERATION_FIELDS,
  type OperationType,
  type SolverOperation,
  type UserOperation,
} from "./operations";

const USER = tupleType("UserOperation");
const SOLVER = /* @__PURE__ */ tupleType("SolverOperation");
const DAPP = /* @__PURE__ */ tupleType("DAppOperation");

/** `Atlas.metacall`. */
export function metacallData(bundle: Bundle, gasRefundBeneficiary: string): string {
  return encodeCall(`metacall(${USER},${SOLVER}[],${DAPP},address)`, ...bundleArguments(bundle), gasRefundBeneficiary);
}

/** `Simulator.simSolverCalls`. */
export function simSolverCallsData(bundle: Bundle): string {
  return encodeCall(`simSolverCalls(${USER},${SOLVER}[],${DAPP})`, ...bundleArguments(bundle));
}

/** A function that takes only a user operation. */
export function userOperationData(
  name: "getDAppConfig" | "getUserOperationHash" | "simUserOperation",
  userOp: UserOperation,
): string {
  return encodeCall(`${name}(${USER})`, argument("UserOperation", userOp));
}

/** A function that takes a user operation and its bids. */
export function auctionData(
  name: "estimateMetacallGasLimit" | "sortBids",
  userOp: UserOperation,
  solverOps: readonly SolverOperation[],
): string {
  return encodeCall(`${name}(${USER},${SOLVER}[])`, argument("UserOperation", userOp), {
    tail: solverListWords(solverOps),
  });
}

/** `Simulator.estimateMaxSolverWinGasCharge`. */
export function winChargeData(userOp: UserOperation, solverOp: SolverOperation): string {
  const args = [argument("UserOperation", userOp), argument("SolverOperation", solverOp)];
  return encodeCall(`estimateMaxSolverWinGasCharge(${USER},${SOLVER})`, ...args);
}

/** `ReplayAtlas.replay`. */
export function replayData(
  userOp: UserOperation,
  solverOps: readonly SolverOperation[],
  environment: string,
  bundler: string,
): string {
  const operations = [argument("UserOperation", userOp), { tail: solverListWords(solverOps) }];
  return encodeCall(`replay(${USER},${SOLVER}[],address,address)`, ...operations, environment, bundler);
}

function bundleArguments({ userOp, solverOps, dAppOp }: Bundle): { tail: Words }[] {
  return [argument("UserOperation", userOp), { tail: solverListWords(solverOps) }, argument("DAppOperation", dAppOp)];
}

function argument(type: OperationType, operation: object): { tail: Words } {
  return { tail: operationWords(type, operation) };
}

function tupleType(type: OperationType): string {
  return `(${OPERATION_FIELDS[type].map((field) => field.type).join(",")})`;
}
