import { type ExecutionPhase, VALID_CALLS_RESULTS, type ValidCallsResult } from "../../protocol/enums";
import { findQuietRejection } from "../../protocol/rejection";
import { getBlockNumber } from "../../chain/reads";
import { isSignatory } from "../../core/actions/module";
import type { Verdict } from "../../core/result/types";
import { judgeReturn, judgeRevert } from "../../core/result/verdict";
import { decodeRevert } from "../../protocol/revert";
import { optional } from "../optional";
import { CALLS } from "../trace/calls";
import { failurePath } from "../trace/failure-path";
import { type CallFrame, movesValue, ranOutOfGas, undoneBy } from "../trace/frame";
import type { Phases } from "../trace/phases";
import type { MetacallStep } from "../types";
import type { MetacallContext } from "./metacall-context";

/** How a metacall ended. One that got through is `unsolved` here, until its solvers have been looked at. */
export interface MetacallEnding extends Verdict {
  reverted: boolean;
  /** The step that stopped it, the error that names the cause, and the call whose revert is worth showing. */
  failure?: { kind: MetacallStep["kind"]; code?: string; frame?: CallFrame };
}

/** The phases that can fail a metacall, with their steps and errors. */
const FATAL = [
  { phase: "PreOps", kind: "preOps", code: "PreOpsFail", call: "preOps" },
  { phase: "UserOperation", kind: "userCall", code: "UserOpFail", call: "user" },
  { phase: "AllocateValue", kind: "allocateValue", code: "AllocateValueFail", call: "allocate" },
] as const;

/** Works out how a metacall ended, from its trace if there is one. */
export async function endingOf(metacall: MetacallContext): Promise<MetacallEnding> {
  const ending = metacall.phases ? fromTrace(metacall, metacall.phases) : await withoutTrace(metacall);
  if (ending.status !== "rejected") return ending;
  const rejection = ending.rejection ?? (await quietRejection(metacall));
  return { ...ending, rejection, failure: { kind: "validation" } };
}

function fromTrace({ events }: MetacallContext, phases: Phases): MetacallEnding {
  const { metacall, config, allocate } = phases;
  const reverted = metacall.error !== undefined;
  const error = reverted ? decodeRevert(metacall.output) : undefined;
  const failed = (failure: MetacallEnding["failure"], phase?: ExecutionPhase): MetacallEnding => ({
    status: "failed",
    reverted,
    error,
    failure,
    phase,
  });

  const fatal = FATAL.find(({ call }) => phases[call]?.error);
  if (fatal) return failed({ kind: fatal.kind, code: fatal.code, frame: phases[fatal.call] }, fatal.phase);
  if (config && CALLS.config.answer(config) === undefined) {
    return failed({ kind: "validation", code: "ConfigUnreadable", frame: config.error ? config : undefined });
  }
  if (error?.name === "ValidCalls") {
    return { status: "rejected", reverted, error, rejection: VALID_CALLS_RESULTS[Number(error.args[0])] };
  }
  if (error?.name === "UserNotFulfilled") {
    return { status: "unsolved", reverted, error, failure: { kind: "auction", code: error.name } };
  }

  const first = phases.preOps ?? phases.user;
  if (!first && !reverted && !events.summary) return { status: "rejected", reverted };
  const aborted = first ? (undoneBy(first, metacall) ?? (reverted ? metacall : undefined)) : metacall;
  if (!aborted) return { status: "unsolved", reverted };

  const outOfGas = ranOutOfGas(failurePath(aborted).at(-1)!) || (!reverted && !first);
  const code = decodeRevert(aborted.output).name ?? (outOfGas ? "OutOfGas" : undefined);
  if (code === "DAppGasLimitReached") {
    const { kind, phase } = FATAL[allocate ? 2 : 0];
    return failed({ kind, code }, phase);
  }
  if (!allocate || aborted !== metacall)
    return failed({ kind: "execution", code, frame: code || !aborted.error ? undefined : aborted });
  const refund = metacall.calls.at(-1);
  const refused = refund?.error && movesValue(refund);
  return failed(
    refused ? { kind: "settlement", code: "RefundRefused", frame: refund } : { kind: "settlement", code },
    "FullyLocked",
  );
}

async function withoutTrace(metacall: MetacallContext): Promise<MetacallEnding> {
  const { context, sent, receipt, events, result, blank } = metacall;
  const reverted = !receipt.succeeded;
  if (!reverted && !events.summary) return { status: "rejected", reverted };

  const judge = (): Promise<Verdict> =>
    reverted ? judgeRevert(context, sent, { receipt }) : judgeReturn(context, sent, receipt, events);
  const verdict = result ?? (blank ? undefined : await optional(judge()));
  if (!verdict) {
    if (!reverted && (events.executed || events.summary?.ethPaidToBundler)) return { status: "unsolved", reverted };
    if (!reverted) metacall.notes.push("A metacall with no winner that logs nothing looks the same as a failed one.");
    return { status: "failed", reverted, failure: { kind: "execution" } };
  }

  const { status, phase, rejection, error } = verdict;
  if (status === "failed") {
    const fatal = FATAL.find((entry) => entry.phase === phase);
    const kind = fatal?.kind ?? (phase === "FullyLocked" ? "settlement" : "execution");
    return { status, reverted, phase, error, failure: { kind, code: error?.name ?? fatal?.code } };
  }
  if (status === "rejected") return { status, reverted, rejection, error };
  return { status: "unsolved", reverted, error, failure: error && { kind: "auction", code: error.name } };
}

async function quietRejection(metacall: MetacallContext): Promise<ValidCallsResult | undefined> {
  const { context, sent, receipt, blockContext } = metacall;
  const { userOp, dAppOp } = sent.bundle;
  const signs = (block: number): Promise<boolean | undefined> =>
    optional(isSignatory(context, userOp.control, dAppOp.from, block));
  const auctioneerIsSignatory = (await signs(receipt.blockNumber)) ?? (await signs(await getBlockNumber(context.rpc)));
  if (!blockContext.module || auctioneerIsSignatory === undefined) return undefined;
  return findQuietRejection(sent.bundle, {
    ...sent,
    atlas: context.addresses.atlas,
    domain: context.domain,
    release: context.release,
    module: blockContext.module,
    auctioneerIsSignatory,
    blockNumber: BigInt(receipt.blockNumber),
    gasPrice: receipt.gasPrice,
    gasAtEntry: metacall.gasAtEntry ?? sent.gasLimit,
  });
}
