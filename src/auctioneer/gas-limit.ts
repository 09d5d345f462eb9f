import { estimateGasLimit } from "../core/actions/estimate";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import type { SolverOperation } from "../protocol/operations";
import type { AuctionParams } from "./types";

// A zero byte of calldata is one token and any other is four. Atlas's estimate takes each byte for two.
const GAS_PER_TOKEN = 4n;
/** The least that a transaction pays for each token, whatever it runs (EIP-7623). */
const FLOOR_PER_TOKEN = 10n;
/** That floor, for the fields of an operation other than its data. */
const FLOOR_PER_OPERATION = 30_000n;
const MAX_SOLVERS = 254;

/** Atlas's estimate, with calldata at its real price. Otherwise one bid with much data would use the others' gas. */
export async function gasLimitFor(
  { context, userOp }: AuctionParams,
  solverOps: SolverOperation[],
  gasPrice: bigint | undefined,
): Promise<bigint> {
  const { tokens, length } = measure([userOp, ...solverOps]);
  return (
    (await estimateGasLimit(context, { userOp, solverOps }, { gasPrice })) + GAS_PER_TOKEN * (tokens - 2n * length)
  );
}

/** Whether one metacall can carry these bids, on a chain whose blocks have `blockGas`. */
export async function fitsMetacall(
  params: AuctionParams,
  solverOps: SolverOperation[],
  { blockGas, gasPrice }: { blockGas: bigint; gasPrice?: bigint },
): Promise<boolean> {
  const gasLimit = await gasLimitFor(params, solverOps, gasPrice);
  const operations = [params.userOp, ...solverOps];
  const floor = FLOOR_PER_TOKEN * measure(operations).tokens + FLOOR_PER_OPERATION * BigInt(operations.length + 1);
  return (
    solverOps.length <= MAX_SOLVERS && floor <= gasLimit && gasLimit <= blockGas && gasLimit <= TRANSACTION_GAS_CAP
  );
}

function measure(operations: { data: string }[]): { tokens: bigint; length: bigint } {
  let [tokens, length] = [0, 0];
  for (const bytes of operations.map(({ data }) => Buffer.from(data.slice(2), "hex"))) {
    tokens += bytes.reduce((sum, byte) => sum + (byte === 0 ? 1 : 4), 0);
    length += bytes.length;
  }
  return { tokens: BigInt(tokens), length: BigInt(length) };
}
