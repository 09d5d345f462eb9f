import { isAtlasError } from "../../base/errors";
import { call } from "../../chain/call";
import type { Fees, TxRequest } from "../../chain/ports";
import type { BlockTag } from "../../chain/reads";
import { blankSolverOperation } from "../../protocol/blank";
import { metacallData } from "../../protocol/calldata";
import type { ExecutionPhase, SimulationResult, ValidCallsResult } from "../../protocol/enums";
import { intrinsicGas } from "../../protocol/gas";
import type { Bundle } from "../../protocol/operations";
import { findQuietRejection } from "../../protocol/rejection";
import { isSignatory, readModule } from "../actions/module";
import { readDAppNonce, readUserNonce } from "../actions/nonces";
import { type Simulation, simulateMetacall } from "../actions/simulate";
import type { CoreContext } from "../context";
import type { Inclusion, SentMetacall } from "./types";

// Atlas hides why a metacall did nothing. These recover it with plain calls, so that no node needs to trace.

const PHASE_OF: Partial<Record<SimulationResult, ExecutionPhase>> = {
  PreOpsSimFail: "PreOps",
  UserOpSimFail: "UserOperation",
  // A solver's failure never fails the metacall, so past the user's call only one step is left.
  SolverSimFail: "AllocateValue",
  AllocateValueSimFail: "AllocateValue",
  SimulationPassed: "AllocateValue",
};

/** The refusals that a simulation makes itself. Any other error is the node's, and says nothing of the metacall. */
const NO_VERDICT = ["SIMULATION_REVERTED", "GAS_CAP_EXCEEDED", "INVALID_ARGUMENT", "INSUFFICIENT_BALANCE"];

/** The transaction of a metacall, less its fees. */
export function metacallRequest(
  { addresses }: CoreContext,
  sent: SentMetacall,
): TxRequest & { from: string; data: string } {
  const data = metacallData(sent.bundle, sent.gasRefundBeneficiary);
  return { from: sent.bundler, to: addresses.atlas, data, value: sent.value, gasLimit: sent.gasLimit };
}

/**
 * Tells a failure from a success with no winner, which can log the same event. With a wei to spare, a settlement
 * pays the beneficiary, and so reverts if that is a contract that takes no payment. A failure never pays it.
 */
export async function reachesSettlement(
  context: CoreContext,
  sent: SentMetacall,
  fees: Fees,
  block: BlockTag,
): Promise<boolean> {
  const probe = { ...sent, value: sent.value + 1n, gasRefundBeneficiary: context.addresses.verification };
  return (await call(context.rpc, { ...metacallRequest(context, probe), fees }, { block })).reverted;
}

/** The data of a reverted metacall. Its own block has the right number and time; the parent lacks later transactions. */
export async function replayRevert(context: CoreContext, sent: SentMetacall, receipt: Inclusion): Promise<string> {
  const request = { ...metacallRequest(context, sent), fees: { max: receipt.gasPrice } };
  for (const block of [receipt.blockNumber, receipt.blockNumber - 1]) {
    const { reverted, data } = await call(context.rpc, request, { block });
    if (reverted) return data;
  }
  return "0x";
}

/** Why validation refused a metacall that returned false. */
export async function replayValidation(
  context: CoreContext,
  sent: SentMetacall,
  receipt: Inclusion,
): Promise<ValidCallsResult | undefined> {
  const { userOp, dAppOp } = sent.bundle;
  const blockTag = receipt.blockNumber;
  const [module, auctioneerIsSignatory] = await Promise.all([
    readModule(context, userOp.control, userOp, blockTag),
    isSignatory(context, userOp.control, dAppOp.from, blockTag),
  ]);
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
    gasAtEntry: sent.gasLimit - intrinsicGas(metacallRequest(context, sent).data),
  });
}

/** The step in which a metacall failed. The failure changed nothing but the nonces, so its own block can be asked. */
export async function replayFailure(
  context: CoreContext,
  sent: SentMetacall,
  receipt: Inclusion,
): Promise<ExecutionPhase | undefined> {
  const { userOp, solverOps, dAppOp } = sent.bundle;
  const [userNonce, dAppNonce] = await Promise.all([
    readUserNonce(context, userOp.from, userOp.callConfig, receipt.blockNumber),
    readDAppNonce(context, dAppOp.from, receipt.blockNumber),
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
  context: CoreContext,
  { bundler }: SentMetacall,
  { blockNumber, gasPrice }: Inclusion,
  { userOp, solverOps, dAppOp }: Bundle,
): Promise<Simulation | undefined> {
  const unsigned = {
    userOp: { ...userOp, signature: "0x" },
    solverOps,
    dAppOp: { ...dAppOp, bundler, signature: "0x" },
  };
  return simulateMetacall(context, unsigned, { gasPrice, blockTag: blockNumber }).catch((error: unknown) => {
    if (isAtlasError(error) && NO_VERDICT.includes(error.code)) return undefined;
    throw error;
  });
}
