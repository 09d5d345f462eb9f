import { selectorOf } from "../../protocol/encoding";
import { type SolverOperation, ZERO_ADDRESS } from "../../protocol/operations";
import type { SolverOutcome } from "../../protocol/outcomes";
import { decodeRevert } from "../../protocol/revert";
import type { TurnFigures } from "../reasons/facts";
import { CALLS } from "./calls";
import { type CallFrame, lastingCalls, movesValue, selectorIn } from "./frame";
import type { SolverRun } from "./phases";

interface Tracker {
  bidAmount: bigint;
  floor: bigint;
  ceiling: bigint;
  invertsBidValue: boolean;
}

const BALANCE_OF = selectorOf("balanceOf(address)");
const NAMED_BY_ERROR: SolverOutcome[] = [
  "InvalidSolver",
  "AlteredControl",
  "PreSolverFailed",
  "PostSolverFailed",
  "BidNotPaid",
];

/** How a run ended, for a turn that has no event. Empty for a success. */
export function outcomeOf(run: SolverRun): SolverOutcome[] {
  const { pre, call, post } = run;
  if (call?.error) return ["SolverOpReverted"];
  const failed = [pre, post].find((frame) => frame?.error);
  if (failed) return [NAMED_BY_ERROR.find((name) => name === decodeRevert(failed.output).name) ?? "EVMError"];
  if (!call || !post) return ["EVMError"];

  const reconcile = reconcileOf(run);
  if (!reconcile) return ["CallbackNotCalled"];
  const toppedUp = lastingCalls(post).some((frame) => frame.to === pre.from && CALLS.contribute.is(frame));
  return CALLS.reconcile.answer<bigint>(reconcile) && !toppedUp ? ["BalanceNotReconciled"] : [];
}

/** The bid that Atlas measured in a run that paid enough. */
export function measuredBid({ post }: SolverRun): bigint | undefined {
  return CALLS.postSolver.answer<Tracker>(post)?.bidAmount;
}

/** The figures of a run that only its trace has. */
export function figuresOf(run: SolverRun, { bidToken }: SolverOperation): TurnFigures {
  const reconcile = reconcileOf(run);
  return {
    due: CALLS.preSolver.args<[bigint]>(run.pre)?.[0],
    moved: bidMoved(run, bidToken.toLowerCase()),
    overCeiling: decodeRevert(run.pre.error ? run.pre.output : "0x").name === "InvertedBidExceedsCeiling",
    approved: reconcile && CALLS.reconcile.args<[bigint]>(reconcile)?.[0],
    repaid: reconcile?.value,
    owed: CALLS.reconcile.answer<bigint>(reconcile),
  };
}

function reconcileOf({ pre, call }: SolverRun): CallFrame | undefined {
  return call && lastingCalls(call).findLast((frame) => frame.to === pre.from && CALLS.reconcile.is(frame));
}

/** By how much the environment's balance rose between Atlas's two readings. */
function bidMoved({ pre, call, post }: SolverRun, token: string): bigint | undefined {
  const tracker = CALLS.preSolver.answer<Tracker>(pre);
  if (!tracker || !call || !post) return undefined;
  const environment = pre.to;
  const inverted = tracker.invertsBidValue;

  if (token === ZERO_ADDRESS) {
    const payments = (inverted ? [pre, call] : [call, post]).flatMap(lastingCalls).filter(movesValue);
    const signed = ({ from, to, value }: CallFrame): bigint =>
      (to === environment ? value : 0n) - (from === environment ? value : 0n);
    return payments.reduce((sum, payment) => sum + signed(payment), 0n);
  }
  // The wrapper reverts through any proxy frames, so those are looked into, and other failed calls are not.
  let wrapper = post;
  for (let inner; (inner = wrapper.calls.find((frame) => CALLS.postSolver.is(frame)));) wrapper = inner;
  const readings = wrapper.calls.filter(
    ({ to, input, output, error }) => to === token && selectorIn(input) === BALANCE_OF && !error && output.length >= 66,
  );
  const reading = readings.at(inverted ? 0 : -1);
  return reading && BigInt(reading.output.slice(0, 66)) - (inverted ? tracker.ceiling : tracker.floor);
}
