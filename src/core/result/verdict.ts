import { type ExecutionPhase, VALID_CALLS_RESULTS } from "../../protocol/enums";
import type { MetacallEvents } from "../../protocol/events";
import { hasFlag } from "../../protocol/flags";
import { decodeRevert } from "../../protocol/revert";
import type { CoreContext } from "../context";
import { reachesSettlement, replayFailure, replayRevert, replayValidation } from "./replay";
import type { Inclusion, SentMetacall, Verdict } from "./types";

const PHASE_OF_ERROR: Partial<Record<string, ExecutionPhase>> = {
  PreOpsFail: "PreOps",
  UserOpFail: "UserOperation",
  UserOpValueExceedsBalance: "UserOperation",
  AllocateValueFail: "AllocateValue",
  BorrowsNotRepaid: "FullyLocked",
  AssignDeficitTooLarge: "FullyLocked",
};

/** How a reverted metacall ended. */
export async function judgeRevert(
  context: CoreContext,
  sent: SentMetacall,
  { receipt, revertData }: { receipt: Inclusion; revertData?: string },
): Promise<Verdict> {
  // Only some nodes report the data with the send, and a provider between may drop it.
  const isKnown = revertData !== undefined && revertData !== "0x";
  const error = decodeRevert(isKnown ? revertData : await replayRevert(context, sent, receipt));
  switch (error.name) {
    case "ValidCalls":
      return { status: "rejected", rejection: VALID_CALLS_RESULTS[Number(error.args[0])], error };
    case "UserNotFulfilled":
      return { status: "unsolved", error };
    case "DAppGasLimitReached": {
      // Only the two hooks that share this limit can reach it.
      const late = (await replayFailure(context, sent, receipt)) === "AllocateValue";
      return { status: "failed", phase: late ? "AllocateValue" : "PreOps", error };
    }
    default:
      return { status: "failed", phase: PHASE_OF_ERROR[error.name ?? ""], error };
  }
}

/**
 * How a metacall that did not revert ended.
 * @param settles What `reachesSettlement` said before the metacall was sent, if it was asked.
 */
export async function judgeReturn(
  context: CoreContext,
  sent: SentMetacall,
  receipt: Inclusion,
  { summary, turns, executed }: MetacallEvents,
  settles?: boolean,
): Promise<Verdict> {
  if (!summary) return { status: "rejected", rejection: await replayValidation(context, sent, receipt) };
  if (turns.some(({ success }) => success)) return { status: "won" };

  const { userOp, solverOps } = sent.bundle;
  const paid = summary.ethPaidToBundler > 0n || summary.netGasSurcharge > 0n;
  if (executed || paid || hasFlag(userOp.callConfig, "reuseUserOp")) return { status: "unsolved" };

  const turnsWereDue = solverOps.length > 0 && !hasFlag(userOp.callConfig, "exPostBids");
  const settled = async (): Promise<boolean> =>
    settles ?? reachesSettlement(context, sent, { max: receipt.gasPrice }, receipt.blockNumber - 1);
  if (!turnsWereDue && (await settled())) return { status: "unsolved" };
  return { status: "failed", phase: await replayFailure(context, sent, receipt) };
}
