// The Chai matchers of hardhat-atlas/testing, for node:test and any other runner.
import { AssertionError } from "node:assert";
import type { MetacallOutcome } from "../../core/result/types";
import type { ExecutionPhase, ValidCallsResult } from "../../protocol/enums";
import type { SolverOutcome } from "../../protocol/outcomes";
import { type Claim, failedIn, hasOutcome, isUnsolved, rejectedAs, type SolverRef, wonBy } from "../claims";

/**
 * Asserts that each of these solvers won the metacall.
 * @example assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(100n)] }), solver);
 */
export function assertWonBy(result: MetacallOutcome, solver: SolverRef, ...others: SolverRef[]): void {
  for (const each of [solver, ...others]) assertHolds(wonBy(result, each), assertWonBy);
}

/** Asserts that each of these solvers bid, and that none of them won. */
export function assertNotWonBy(result: MetacallOutcome, solver: SolverRef, ...others: SolverRef[]): void {
  for (const each of [solver, ...others]) {
    const { holds, negatedMessage } = wonBy(result, each);
    assertHolds({ holds: !holds, message: negatedMessage }, assertNotWonBy);
  }
}

/** Asserts that a bid of this solver failed with all of these outcomes. */
export function assertSolverOutcome(
  result: MetacallOutcome,
  solver: SolverRef,
  outcome: SolverOutcome,
  ...others: SolverOutcome[]
): void {
  assertHolds(hasOutcome(result, solver, [outcome, ...others]), assertSolverOutcome);
}

/** Asserts that the metacall got as far as its auction, and that no solver won. */
export function assertUnsolved(result: MetacallOutcome): void {
  assertHolds(isUnsolved(result), assertUnsolved);
}

/** Asserts that the metacall failed in this phase. */
export function assertFailedIn(result: MetacallOutcome, phase: ExecutionPhase): void {
  assertHolds(failedIn(result, phase), assertFailedIn);
}

/** Asserts that validation refused the metacall for this reason. */
export function assertRejectedAs(result: MetacallOutcome, rejection: ValidCallsResult): void {
  assertHolds(rejectedAs(result, rejection), assertRejectedAs);
}

/** Throws for a claim that does not hold, with a stack that starts at the test's call of `assertion`. */
export function assertHolds(
  { holds, message }: Pick<Claim, "holds" | "message">,
  assertion: (...args: never[]) => unknown,
): void {
  if (!holds) throw new AssertionError({ message, operator: assertion.name, stackStartFn: assertion });
}
