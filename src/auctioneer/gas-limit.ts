import { hasCalculator, pricedCall } from "../core/price";
import { auctionData } from "../protocol/calldata";
import { metacallGasLimit } from "../protocol/gas";
import type { SolverOperation, UserOperation } from "../protocol/operations";
import type { AuctionParams } from "./types";

// A zero byte of calldata is one token and any other is four. Atlas's estimate takes each byte for two.
const GAS_PER_TOKEN = 4n;
/** The least that a transaction pays for each token, whatever it runs (EIP-7623). */
const FLOOR_PER_TOKEN = 10n;
/** That floor, for the fields of an operation other than its data. */
const FLOOR_PER_OPERATION = 30_000n;
const MAX_SOLVERS = 254;

const tokenCounts = new WeakMap<object, bigint>();

/** What a rollup's gas calculator adds to a metacall with these bids. Elsewhere 0, with no request. */
export async function readRollupGas(
  { context, userOp }: Pick<AuctionParams, "context" | "userOp">,
  solverOps: SolverOperation[],
  gasPrice: bigint | undefined,
): Promise<bigint> {
  if (!hasCalculator(context)) return 0n;
  const data = auctionData("estimateMetacallGasLimit", userOp, solverOps);
  // Soon after a write, a read of the latest block takes two round trips, and any block will do for a price.
  const estimate = await pricedCall(context, context.addresses.simulator, data, gasPrice, "pending");
  return BigInt(estimate) - metacallGasLimit(userOp, solverOps);
}

/** Atlas's estimate, with calldata at its real price. Otherwise one bid with much data would use the others' gas. */
export function gasLimitFor(userOp: UserOperation, solverOps: SolverOperation[], rollupGas: bigint): bigint {
  const operations = [userOp, ...solverOps];
  const length = BigInt(operations.reduce((sum, { data }) => sum + data.length / 2 - 1, 0));
  return metacallGasLimit(userOp, solverOps) + rollupGas + GAS_PER_TOKEN * (countTokens(operations) - 2n * length);
}

/** Whether one metacall of at most `maxGas` can carry these bids. */
export function fitsMetacall(
  userOp: UserOperation,
  solverOps: SolverOperation[],
  { rollupGas, maxGas }: { rollupGas: bigint; maxGas: bigint },
): boolean {
  const gasLimit = gasLimitFor(userOp, solverOps, rollupGas);
  const operations = [userOp, ...solverOps];
  const floor = FLOOR_PER_TOKEN * countTokens(operations) + FLOOR_PER_OPERATION * BigInt(operations.length + 1);
  return solverOps.length <= MAX_SOLVERS && floor <= gasLimit && gasLimit <= maxGas;
}

function countTokens(operations: { data: string }[]): bigint {
  let total = 0n;
  for (const operation of operations) {
    if (!tokenCounts.has(operation)) {
      const bytes = Buffer.from(operation.data.slice(2), "hex");
      tokenCounts.set(operation, BigInt(bytes.reduce((sum, byte) => sum + (byte === 0 ? 1 : 4), 0)));
    }
    total += tokenCounts.get(operation)!;
  }
  return total;
}
