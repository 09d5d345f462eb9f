import { min } from "../base/bigint";
import { byteLength } from "./encoding";
import { hasFlag } from "./flags";
import type { SolverOperation, UserOperation } from "./operations";

/** The most gas that a transaction or an `eth_call` may have under Osaka rules (EIP-7825). */
export const TRANSACTION_GAS_CAP = 16_777_216n;

const RATE_SCALE = 10_000n;
const METACALL_OVERHEAD = 241_000n;
const TURN_OVERHEAD = 45_000n;
const BID_FINDING_OVERHEAD = 50_000n;
const TURN_SETTLEMENT = 28_800n;
const MARKER_OVERHEAD = 91_000n;
const GAS_PER_BYTE = 8n;
const SOLVER_BASE_BYTES = 608n;
const USER_BASE_BYTES = 1_198n;

/** The parts of a solver operation that its gas depends on. */
export type SolverGas = Pick<SolverOperation, "gas" | "data">;

/** The gas that a metacall may need for execution, calldata aside. */
export function gasBudget(userOp: UserOperation, solverOps: readonly SolverGas[]): bigint {
  const count = BigInt(solverOps.length);
  const turns = sum(solverOps.map((solverOp) => solverGas(userOp, solverOp)));
  const bidFinding = hasFlag(userOp.callConfig, "exPostBids") ? turns + BID_FINDING_OVERHEAD * count : 0n;
  return METACALL_OVERHEAD + userOp.gas + userOp.dappGasLimit + turns + TURN_OVERHEAD * count + bidFinding;
}

/** The Simulator's `estimateMetacallGasLimit`, on a chain with no L2 gas calculator. */
export function metacallGasLimit(userOp: UserOperation, solverOps: readonly SolverGas[]): bigint {
  return gasBudget(userOp, solverOps) + userCalldataGas(userOp) + sum(solverOps.map(solverCalldataGas));
}

/** The gas that a metacall must have on entry under `checkMetacallGasLimit`, both ends included. */
export function gasWindow(userOp: UserOperation, solverOps: readonly SolverGas[]): { min: bigint; max: bigint } {
  const budget = gasBudget(userOp, solverOps);
  const slack = 33_000n * BigInt(solverOps.length);
  return { min: budget - 60_000n - slack, max: budget + 20_000n + slack };
}

/** The Simulator's `estimateMaxSolverWinGasCharge` in wei, on a chain with no L2 gas calculator. */
export function maxWinCharge(userOp: UserOperation, solverOp: SolverOperation, atlasSurchargeRate: bigint): bigint {
  const calldata = hasFlag(userOp.callConfig, "exPostBids")
    ? 0n
    : solverCalldataGas(solverOp) + userCalldataGas(userOp);
  const gas = hasFlag(userOp.callConfig, "multipleSuccessfulSolvers")
    ? solverCalldataGas(solverOp) + solverOp.gas + TURN_SETTLEMENT
    : METACALL_OVERHEAD + userOp.gas + userOp.dappGasLimit + solverOp.gas + calldata;
  return (gas * solverOp.maxFeePerGas * (RATE_SCALE + atlasSurchargeRate + userOp.bundlerSurchargeRate)) / RATE_SCALE;
}

/** The gas that a transaction with this data pays before it runs. */
export function intrinsicGas(data: string): bigint {
  const zeros = (data.slice(2).match(/../g) ?? []).filter((byte) => byte === "00").length;
  return BigInt(21_000 + 4 * zeros + 16 * (byteLength(data) - zeros));
}

/** The gas that a solver's turn gets. */
export function solverGas({ solverGasLimit }: UserOperation, { gas }: SolverGas): bigint {
  return min(gas, solverGasLimit);
}

/**
 * The bond in wei that Atlas asks of the solver at `index`.
 * `rollupGas` is what an L2 gas calculator adds to the calldata of this solver and the user.
 */
export function solverLiability(
  userOp: UserOperation,
  solverOps: readonly SolverGas[],
  index: number,
  terms: { gasAtEntry: bigint; gasPrice: bigint; atlasRate: bigint; rollupGas?: bigint },
): bigint {
  const own = solverOps[index];
  const turns = sum(solverOps.map((solverOp) => solverGas(userOp, solverOp)));
  const calldata = solverCalldataGas(own) + (terms.rollupGas ?? 0n);
  const rest = hasFlag(userOp.callConfig, "exPostBids")
    ? -turns - BID_FINDING_OVERHEAD * BigInt(solverOps.length)
    : calldata + userCalldataGas(userOp);
  const shared = hasFlag(userOp.callConfig, "multipleSuccessfulSolvers")
    ? calldata
    : terms.gasAtEntry + MARKER_OVERHEAD + rest - turns;
  const gas = solverGas(userOp, own) + (shared > 0n ? shared : 0n);
  return (gas * terms.gasPrice * (RATE_SCALE + terms.atlasRate + userOp.bundlerSurchargeRate)) / RATE_SCALE;
}

function solverCalldataGas({ data }: SolverGas): bigint {
  return GAS_PER_BYTE * (SOLVER_BASE_BYTES + BigInt(byteLength(data)));
}

function userCalldataGas({ data }: UserOperation): bigint {
  return GAS_PER_BYTE * (USER_BASE_BYTES + BigInt(byteLength(data)));
}

function sum(values: bigint[]): bigint {
  return values.reduce((total, value) => total + value, 0n);
}
