import { hasFlag } from "../../protocol/flags";
import type { Bundle, SolverOperation } from "../../protocol/operations";
import { CALLS } from "./calls";
import { type CallFrame, walk } from "./frame";

/** One execution of a solver: Atlas's three calls for it, as far as it got. */
export interface SolverRun {
  /** The solver's place in the bundle. */
  index: number;
  /** Whether this is the round of `exPostBids` that is thrown away. */
  finding: boolean;
  pre: CallFrame;
  call?: CallFrame;
  post?: CallFrame;
}

/** The calls that Atlas made in one metacall. */
export interface Phases {
  metacall: CallFrame;
  config?: CallFrame;
  preOps?: CallFrame;
  user?: CallFrame;
  runs: SolverRun[];
  allocate?: CallFrame;
  /** The last call to `verifySolverOp`, by the solver's place in the bundle. */
  verified: Map<number, CallFrame>;
}

const KNOWN = Object.values(CALLS);

/** Sorts Atlas's calls into phases. Frames that it does not know are looked through. */
export function readPhases(metacall: CallFrame, { userOp, solverOps }: Bundle): Phases {
  const isKnown = (frame: CallFrame): boolean =>
    frame.from === metacall.to && frame.type !== "DELEGATECALL" && KNOWN.some((call) => call.is(frame));
  const keys = solverOps.map(keyOf);
  const placesOf = (op?: SolverOperation): number[] => {
    const key = op && keyOf(op);
    return keys.flatMap((other, index) => (other === key ? [index] : []));
  };
  const phases: Phases = { metacall, runs: [], verified: new Map() };
  let current: SolverRun | undefined;

  // A bundle may hold one operation twice. Ex-post bids are found in order, then run with the later of equals first.
  function begin(pre: CallFrame): SolverRun | undefined {
    const places = placesOf(CALLS.preSolver.args<[bigint, SolverOperation]>(pre)?.[1]);
    const waiting = (finding: boolean): number[] =>
      places.filter((index) => !phases.runs.some((run) => run.index === index && run.finding === finding));
    const exPost = hasFlag(userOp.callConfig, "exPostBids");
    const finding = exPost && !phases.runs.some((run) => !run.finding) && waiting(true).length > 0;
    const index = exPost && !finding ? waiting(false).at(-1) : waiting(finding).at(0);
    return index === undefined ? undefined : { index, finding, pre };
  }

  for (const frame of walk(metacall, (inner) => !isKnown(inner)).filter(isKnown)) {
    for (const name of ["config", "preOps", "user", "allocate"] as const) {
      if (CALLS[name].is(frame)) phases[name] ??= frame;
    }
    if (CALLS.verify.is(frame)) {
      const places = placesOf(CALLS.verify.args<[SolverOperation]>(frame)?.[0]);
      for (const index of places) phases.verified.set(index, frame);
    } else if (CALLS.preSolver.is(frame)) {
      current = begin(frame);
      if (current) phases.runs.push(current);
    } else if (current && CALLS.solver.is(frame)) current.call ??= frame;
    else if (current && CALLS.postSolver.is(frame)) current.post ??= frame;
  }
  return phases;
}

/** The frames of a run, in order. */
export function framesOf({ pre, call, post }: SolverRun): CallFrame[] {
  return [pre, call, post].filter((frame) => frame !== undefined);
}

// The signature alone will not do: a solver that bundles needs none.
function keyOf(op: SolverOperation): string {
  const { from, to, value, gas, maxFeePerGas, deadline, solver, control, userOpHash, bidToken, bidAmount } = op;
  const fields = [from, to, value, gas, maxFeePerGas, deadline, solver, control, userOpHash, bidToken, bidAmount];
  return [...fields, op.data, op.signature].join().toLowerCase();
}
