import { isAddress } from "ethers";
import { EXECUTION_PHASES, VALID_CALLS_RESULTS } from "../protocol/enums";
import { AtlasError } from "../base/errors";
import { sameAddress } from "../protocol/operations";
import { SOLVER_OUTCOMES } from "../protocol/outcomes";
import type { ExecutionPhase, MetacallResult, SolverOutcome, SolverResult, ValidCallsResult } from "../sdk";
import { assertKnown } from "./bid";
import { summarize } from "./summary";

/** A solver from the fixture, its contract, its signer, or the address of either. */
type SolverRef = string | { address: string } | { target: unknown };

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
  const subject = (assertion: Assertion): MetacallResult => asResult(utils.flag(assertion, "object"));
  const check = (assertion: Assertion, passed: boolean, claim: string): void => {
    const summary = summarize(subject(assertion));
    const [message, negated] = ["to", "not to"].map((to) => `expected the metacall ${to} ${claim}\n${summary}`);
    assertion.assert(passed, message, negated, undefined, undefined, false);
  };

  chai.Assertion.addMethod("wonBy", function (this: Assertion, first: SolverRef, ...others: SolverRef[]) {
    for (const address of [first, ...others].map(addressOf)) {
      check(
        this,
        bidsOf(subject(this), address).some(({ status }) => status === "won"),
        `be won by ${address}`,
      );
    }
  });
  chai.Assertion.addMethod(
    "haveSolverOutcome",
    function (this: Assertion, solver: SolverRef, first: SolverOutcome, ...others: SolverOutcome[]) {
      const [address, names] = [addressOf(solver), [first, ...others]];
      assertKnown(names, SOLVER_OUTCOMES, "a solver outcome");
      const passed = bidsOf(subject(this), address).some(({ outcome }) =>
        names.every((name) => outcome.includes(name)),
      );
      check(this, passed, `give ${address} the outcome ${names.join(", ")}`);
    },
  );
  chai.Assertion.addChainableMethod(
    "unsolved",
    () => undefined,
    function (this: Assertion) {
      check(this, subject(this).status === "unsolved", "be unsolved");
    },
  );
  chai.Assertion.addMethod("failIn", function (this: Assertion, phase: ExecutionPhase) {
    assertKnown([phase], EXECUTION_PHASES, "a phase");
    check(this, subject(this).phase === phase, `fail in ${phase}`);
  });
  chai.Assertion.addMethod("rejectedAs", function (this: Assertion, rejection: ValidCallsResult) {
    assertKnown([rejection], VALID_CALLS_RESULTS, "a validation result");
    check(this, subject(this).rejection === rejection, `be rejected as ${rejection}`);
  });
}

// Misuse throws instead of failing the assertion, since under `.not` a failure would be a pass.

function asResult(subject: unknown): MetacallResult {
  if (Array.isArray((subject as Partial<MetacallResult> | undefined)?.winners)) return subject as MetacallResult;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "This matcher needs the result of a metacall.",
    "Write expect(await atlas.metacall(...)).",
  );
}

function addressOf(solver: SolverRef): string {
  const { target, address } = Object(solver) as { target?: unknown; address?: unknown };
  const found = [solver, target, address].find((candidate) => typeof candidate === "string" && isAddress(candidate));
  if (found) return found;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "This matcher was not given a solver.",
    "Pass a solver, its contract or an address.",
  );
}

function bidsOf(result: MetacallResult, address: string): SolverResult[] {
  const bids = result.solvers.filter(({ solver, from }) => sameAddress(solver, address) || sameAddress(from, address));
  if (bids.length > 0) return bids;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${address} did not bid in this metacall.\n${summarize(result)}`,
    "Name one of its solvers.",
  );
}
