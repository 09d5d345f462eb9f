import { call, type CallResult } from "../chain/call";
import type { BlockTag } from "../chain/reads";
import { buildDAppOperation } from "../core/actions/build-dapp-operation";
import { simulateMetacall } from "../core/actions/simulate";
import { readPending } from "../core/read";
import { metacallRequest } from "../core/result/replay";
import { explainFailure, explainRejection, nativeUnit, type Reason } from "../explain";
import { blankSolverOperation } from "../protocol/blank";
import { VALID_CALLS_RESULTS } from "../protocol/enums";
import { hasFlag } from "../protocol/flags";
import { type Bundle, ZERO_ADDRESS } from "../protocol/operations";
import { decodeRevert } from "../protocol/revert";
import { simulationReason } from "./reasons";
import type { AuctionParams, ReadyBundle } from "./types";

const NO_WINNER: Reason = {
  code: "NoWinner",
  cause: "The Simulator found a winner, and the metacall itself, run from the bundler's account, did not.",
  remedy: "Check that the auctioneer is a signatory of the module, and that the module takes this bundler.",
};

/** Why a user operation would not get as far as the solvers with this bundler. Undefined if it would. */
export async function simulateWithoutBids(params: AuctionParams, gasPrice?: bigint): Promise<Reason | undefined> {
  const { context, userOp, bundler } = params;
  // simUserOperation would hide the bundler from the hooks, so a solver that cannot run stands in.
  const solverOps = [blankSolverOperation(userOp.to)];
  const roles = { from: ZERO_ADDRESS, nonce: 0, bundler: bundler.address };
  const bundle = { userOp, solverOps, dAppOp: await buildDAppOperation(context, { userOp, solverOps, ...roles }) };
  const simulation = await simulateMetacall(context, bundle, { gasPrice });
  if (simulation.success || simulation.result === "SolverSimFail") return undefined;
  return simulationReason(params, bundle, simulation, gasPrice);
}

/** Why the Simulator says that a whole bundle would fail, or have no winner among its bids. */
export async function simulateDraft(
  params: AuctionParams,
  draft: Bundle,
  gasPrice?: bigint,
): Promise<Reason | undefined> {
  if (draft.solverOps.length === 0) return simulateWithoutBids(params, gasPrice);
  const simulation = await simulateMetacall(params.context, draft, { gasPrice });
  return simulation.success ? undefined : simulationReason(params, draft, simulation, gasPrice);
}

/**
 * Why the transaction itself would fail. The Simulator skips the auctioneer's signature, the gas limit and, with no
 * winner, allocateValue.
 */
export async function simulateTransaction(
  { context, bundler }: AuctionParams,
  { bundle, gasLimit, gasPrice }: ReadyBundle,
): Promise<Reason | undefined> {
  const { userOp, solverOps } = bundle;
  const sent = { bundle, bundler: bundler.address, value: userOp.value, gasLimit, gasRefundBeneficiary: ZERO_ADDRESS };
  const request = { ...metacallRequest(context, sent), fees: { max: gasPrice ?? userOp.maxFeePerGas } };
  // A metacall returns whether a solver won, but under multipleSuccessfulSolvers always false.
  const mustWin = solverOps.length > 0 && !hasFlag(userOp.callConfig, "multipleSuccessfulSolvers");
  const passes = ({ reverted, data }: CallResult): boolean => !reverted && (!mustWin || data.endsWith("1"));
  const run = (block: BlockTag): Promise<CallResult> => call(context.rpc, request, { block });
  const answer = await readPending(context.rpc, run, passes);
  if (passes(answer)) return undefined;
  if (!answer.reverted) return NO_WINNER;

  const error = decodeRevert(answer.data);
  if (error.name !== "ValidCalls") {
    return explainFailure(error.name, { native: nativeUnit(context.domain.chainId), error });
  }
  const facts = { bundle, bundler: bundler.address, release: context.release };
  return explainRejection(VALID_CALLS_RESULTS[Number(error.args[0])], facts);
}
