import { explainOutcome } from "../explain/reasons/outcomes";
import { hasFlag } from "../protocol/flags";
import type { SolverOperation } from "../protocol/operations";
import { sendMetacall } from "../sdk/actions/send-metacall";
import { signAs } from "../sdk/actions/sign";
import type { MetacallResult } from "../sdk/result/types";
import { gasLimitFor } from "./gas-limit";
import { draftBundle, type Selection } from "./select-bids";
import type { BidFate, Lot } from "./types";

/** Signs and sends a lot's metacall, unless it would be rejected for want of bids and waste the user's nonce. */
export async function sendSelection(lot: Lot, { kept }: Selection): Promise<MetacallResult | undefined> {
  const { context, userOp, dAppOp: overrides = {} } = lot;
  const needsBids = !hasFlag(userOp.callConfig, "zeroSolvers") || hasFlag(userOp.callConfig, "requireFulfillment");
  if (kept.length === 0 && needsBids && !lot.sendAlways) return undefined;

  const bundle = await draftBundle(lot, kept);
  const draft = { ...bundle.dAppOp, ...overrides };
  const dAppOp = overrides.signature ? draft : await signAs(context, "DAppOperation", draft, lot.auctioneer);
  const gasLimit = lot.send?.gasLimit ?? (await gasLimitFor(lot, kept));
  return sendMetacall({ ...context, runner: lot.bundler }, { ...bundle, dAppOp }, { ...lot.send, gasLimit });
}

/** What became of a bid. */
export function fateOf(solverOp: SolverOperation, { kept, dropped }: Selection, result?: MetacallResult): BidFate {
  const turn = result?.solvers[kept.indexOf(solverOp)];
  if (!turn) return { solverOp, status: "dropped", reason: dropped.get(solverOp) };
  if (turn.status !== "failed") return { solverOp, status: turn.status };
  const facts = { userOp: result.bundle.userOp, solverOp, blockNumber: BigInt(result.receipt.blockNumber) };
  return { solverOp, status: "failed", reason: explainOutcome(turn.outcome[0], facts) };
}
