import type { ExecutionPhase, ValidCallsResult } from "../../protocol/enums";
import type { SolverOutcome } from "../../protocol/outcomes";
import { type Claim, failedIn, hasOutcome, isUnsolved, rejectedAs, type SolverRef, wonBy } from "../claims";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- chai's types are a global namespace
  namespace Chai {
    interface Assertion {
      /** Each of these solvers won the metacall. Negated, none of them did. */
      wonBy(solver: SolverRef, ...others: SolverRef[]): Assertion;
      /** A bid of this solver failed with all of these outcomes. */
      haveSolverOutcome(solver: SolverRef, outcome: SolverOutcome, ...others: SolverOutcome[]): Assertion;
      /** The metacall got as far as its auction, and no solver won. Works with or without parentheses. */
      unsolved: Assertion & (() => Assertion);
      /** The metacall failed in this phase. */
      failIn(phase: ExecutionPhase): Assertion;
      /** Validation refused the metacall for this reason. */
      rejectedAs(result: ValidCallsResult): Assertion;
    }
  }
}

interface Assertion {
  assert(
    passed: boolean,
    message: string,
    negatedMessage: string,
    expected: undefined,
    actual: undefined,
    showDiff: boolean,
  ): void;
}

/** As much of chai 4 and later as the matchers use. */
export interface ChaiLike {
  Assertion: {
    addMethod(name: string, method: (this: never, ...args: never[]) => void): void;
    addChainableMethod(name: string, method: () => void, onAccess: (this: never) => void): void;
  };
}

/** The matchers as a chai plugin. `atlasFixture` installs it; without the fixture, call `chai.use(atlasMatchers)`. */
export function atlasMatchers(chai: ChaiLike, utils: { flag(assertion: object, key: string): unknown }): void {
  const check = (assertion: Assertion, judge: (subject: unknown) => Claim): void => {
    const { holds, message, negatedMessage } = judge(utils.flag(assertion, "object"));
    assertion.assert(holds, message, negatedMessage, undefined, undefined, false);
  };

  chai.Assertion.addMethod("wonBy", function (this: Assertion, first: SolverRef, ...others: SolverRef[]) {
    for (const solver of [first, ...others]) check(this, (result) => wonBy(result, solver));
  });
  chai.Assertion.addMethod(
    "haveSolverOutcome",
    function (this: Assertion, solver: SolverRef, first: SolverOutcome, ...others: SolverOutcome[]) {
      check(this, (result) => hasOutcome(result, solver, [first, ...others]));
    },
  );
  chai.Assertion.addChainableMethod(
    "unsolved",
    () => undefined,
    function (this: Assertion) {
      check(this, isUnsolved);
    },
  );
  chai.Assertion.addMethod("failIn", function (this: Assertion, phase: ExecutionPhase) {
    check(this, (result) => failedIn(result, phase));
  });
  chai.Assertion.addMethod("rejectedAs", function (this: Assertion, rejection: ValidCallsResult) {
    check(this, (result) => rejectedAs(result, rejection));
  });
}
