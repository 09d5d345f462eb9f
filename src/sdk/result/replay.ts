import { getBytes, type TransactionReceipt, type TransactionRequest } from "ethers";
import type { ExecutionPhase, SimulationResult, ValidCallsResult } from "../../protocol/enums";
import { isAtlasError } from "../../base/errors";
import { hasFlag } from "../../protocol/flags";
import type { Bundle } from "../../protocol/operations";
import { findQuietRejection } from "../../protocol/rejection";
import { readModule } from "../actions/module";
import { type Simulation, simulateMetacall } from "../actions/simulate";
import { blankSolverOperation } from "../blank";
import { metacallData } from "../calldata";
import { tryCall } from "../chain";
import type { AtlasContext } from "../context";
import type { SentMetacall } from "./types";

// Atlas hides why a metacall did nothing. These recover it with plain calls, so that no node needs to trace.

const PHASE_OF: Partial<Record<SimulationResult, ExecutionPhase>> = {
  PreOpsSimFail: "PreOps",
  UserOpSimFail: "UserOperation",
  // A solver's failure never fails the metacall, so past the user's call only one step is left.
  SolverSimFail: "AllocateValue",
  AllocateValueSimFail: "AllocateValue",
  SimulationPassed: "AllocateValue",
};

/** The transaction of a metacall, less its fees. */
export function metacallRequest(
  { addresses }: AtlasContext,
  sent: SentMetacall,
): TransactionRequest & { data: string } {
  const data = metacallData(sent.bundle, sent.gasRefundBeneficiary);
  return { from: sent.bundler, to: addresses.atlas, data, value: sent.value, gasLimit: sent.gasLimit };
}

/**
 * Tells a failure from a success with no winner, which can log the same event. With a wei to spare, a settlement
 * pays the beneficiary, and so reverts if that is a contract that takes no payment. A failure never pays it.
 */
export async function reachesSettlement(
  context: AtlasContext,
  sent: SentMetacall,
  call: TransactionRequest,
): Promise<boolean> {
  const probe = { ...sent, value: sent.value + 1n, gasRefundBeneficiary: context.addresses.verification };
  return (await tryCall(context.provider, { ...metacallRequest(context, probe), ...call })).reverted;
}

/** The data of a reverted metacall. Its own block has the right number and time; the parent lacks later transactions. */
export async function replayRevert(
  context: AtlasContext,
  sent: SentMetacall,
  receipt: TransactionReceipt,
): Promise<string> {
  const request = { ...metacallRequest(context, sent), gasPrice: receipt.gasPrice };
  for (const blockTag of [receipt.blockNumber, receipt.blockNumber - 1]) {
    const { reverted, data } = await tryCall(context.provider, { ...request, blockTag });
    if (reverted) return data;
  }
  return "0x";
}

/** Why validation refused a metacall that returned false. */
export async function replayValidation(
  context: AtlasContext,
  sent: SentMetacall,
  receipt: TransactionReceipt,
): Promise<ValidCallsResult | undefined> {
  const { userOp, dAppOp } = sent.bundle;
  const blockTag = receipt.blockNumber;
  const [module, auctioneerIsSignatory] = await Promise.all([
    readModule(context, userOp.control, userOp, blockTag),
    context.contracts.verification.isDAppSignatory(userOp.control, dAppOp.from, { blockTag }),
  ]);
  const intrinsicGas = getBytes(metacallRequest(context, sent).data).reduce(
    (gas, byte) => gas + (byte ? 16 : 4),
    21_000,
  );
  return findQuietRejection(sent.bundle, {
    atlas: context.addresses.atlas,
    domain: context.domain,
    release: context.release,
    module,
    bundler: sent.bundler,
    auctioneerIsSignatory,
    blockNumber: BigInt(blockTag),
    gasPrice: receipt.gasPrice,
    value: sent.value,
    gasAtEntry: sent.gasLimit - BigInt(intrinsicGas),
  });
}

/** The step in which a metacall failed. The failure changed nothing but the nonces, so its own block can be asked. */
export async function replayFailure(
  context: AtlasContext,
  sent: SentMetacall,
  receipt: TransactionReceipt,
): Promise<ExecutionPhase | undefined> {
  const { userOp, solverOps, dAppOp } = sent.bundle;
  const { verification } = context.contracts;
  const at = { blockTag: receipt.blockNumber };
  const [userNonce, dAppNonce] = await Promise.all([
    verification.getUserNextNonce(userOp.from, hasFlag(userOp.callConfig, "userNoncesSequential"), at),
    verification.getDAppNextNonce(dAppOp.from, at),
  ]);
  // simUserOperation would hide the bundler from the hooks, so solvers that cannot run stand in for the real ones.
  const simulation = await resimulate(context, sent, receipt, {
    userOp: { ...userOp, nonce: userNonce },
    solverOps: Array.from({ length: solverOps.length || 1 }, () => blankSolverOperation(userOp.to)),
    dAppOp: { ...dAppOp, nonce: dAppNonce },
  });
  return simulation && PHASE_OF[simulation.result];
}

/** Simulates a variant of a mined metacall in its block, with its bundler and price. Undefined if there is no verdict. */
export async function resimulate(
  context: AtlasContext,
  { bundler }: SentMetacall,
  { blockNumber, gasPrice }: TransactionReceipt,
  { userOp, solverOps, dAppOp }: Bundle,
): Promise<Simulation | undefined> {
  const unsigned = {
    userOp: { ...userOp, signature: "0x" },
    solverOps,
    dAppOp: { ...dAppOp, bundler, signature: "0x" },
  };
  return simulateMetacall(context, unsigned, { gasPrice, blockTag: blockNumber }).catch((error: unknown) => {
    if (isAtlasError(error)) return undefined;
    throw error;
  });
}
