// What can be claimed of a metacall's result. The Chai matchers and the assertions for node:test both judge by these.
// Misuse throws instead of failing a claim, since under a negation a failure would be a pass.
import { address as addressRule } from "../base/address";
import { AtlasError } from "../base/errors";
import type { MetacallOutcome, SolverResult } from "../core/result/types";
import { EXECUTION_PHASES, type ExecutionPhase, VALID_CALLS_RESULTS, type ValidCallsResult } from "../protocol/enums";
import { sameAddress } from "../protocol/operations";
import { SOLVER_OUTCOMES, type SolverOutcome } from "../protocol/outcomes";
import { assertKnown } from "./bid";
import { summarize } from "./summary";

/** A solver from the fixture, its contract, its signer, or the address of either. */
export type SolverRef = string | { address: string } | { target: unknown } | { account: { address: string } };

/** Whether something is true of a metacall, and the messages for a test that expected otherwise. */
export interface Claim {
  readonly holds: boolean;
  readonly message: string;
  readonly negatedMessage: string;
}

/** That the solver won. */
export function wonBy(subject: unknown, solver: SolverRef): Claim {
  const address = addressOf(solver);
  const won = bidsOf(asResult(subject), address).some(({ status }) => status === "won");
  return claim(subject, won, `be won by ${address}`);
}

/** That a bid of the solver failed with all of these outcomes. */
export function hasOutcome(subject: unknown, solver: SolverRef, names: readonly SolverOutcome[]): Claim {
  const address = addressOf(solver);
  assertKnown(names, SOLVER_OUTCOMES, "a solver outcome");
  const holds = bidsOf(asResult(subject), address).some(({ outcome }) => names.every((name) => outcome.includes(name)));
  return claim(subject, holds, `give ${address} the outcome ${names.join(", ")}`);
}

/** That the metacall got as far as its auction, and no solver won. */
export function isUnsolved(subject: unknown): Claim {
  return claim(subject, asResult(subject).status === "unsolved", "be unsolved");
}

/** That the metacall failed in this phase. */
export function failedIn(subject: unknown, phase: ExecutionPhase): Claim {
  assertKnown([phase], EXECUTION_PHASES, "a phase");
  return claim(subject, asResult(subject).phase === phase, `fail in ${phase}`);
}

/** That validation refused the metacall for this reason. */
export function rejectedAs(subject: unknown, rejection: ValidCallsResult): Claim {
  assertKnown([rejection], VALID_CALLS_RESULTS, "a validation result");
  return claim(subject, asResult(subject).rejection === rejection, `be rejected as ${rejection}`);
}

/** Whether a value is the result of a metacall. */
export function isResult(subject: unknown): subject is MetacallOutcome {
  return Array.isArray((subject as Partial<MetacallOutcome> | undefined)?.winners);
}

function claim(subject: unknown, holds: boolean, text: string): Claim {
  const summary = summarize(asResult(subject));
  const [message, negatedMessage] = ["to", "not to"].map((to) => `expected the metacall ${to} ${text}\n${summary}`);
  return { holds, message, negatedMessage };
}

function asResult(subject: unknown): MetacallOutcome {
  if (isResult(subject)) return subject;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "This assertion needs the result of a metacall.",
    "Give it await atlas.metacall(...).",
  );
}

function addressOf(solver: SolverRef): string {
  const { target, address, account } = Object(solver) as {
    target?: unknown;
    address?: unknown;
    account?: { address?: unknown };
  };
  const found = [solver, target, address, account?.address].map((each) => addressRule.read(each)).find(Boolean);
  if (found) return found;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "This assertion was not given a solver.",
    "Pass a solver, its contract or an address.",
  );
}

function bidsOf(result: MetacallOutcome, address: string): SolverResult[] {
  const bids = result.solvers.filter(({ solver, from }) => sameAddress(solver, address) || sameAddress(from, address));
  if (bids.length > 0) return bids;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${address} did not bid in this metacall.\n${summarize(result)}`,
    "Name one of its solvers.",
  );
}
