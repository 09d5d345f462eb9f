import { check, uint } from "../base/input";

/** The ways in which a solver can fail, by their bit in its result. */
export const SOLVER_OUTCOMES = [
  "InvalidSignature",
  "InvalidUserHash",
  "DeadlinePassedAlt",
  "GasPriceBelowUsersAlt",
  "InvalidTo",
  "UserOutOfGas",
  "AlteredControl",
  "AltOpHashMismatch",
  "DeadlinePassed",
  "GasPriceOverCap",
  "InvalidSolver",
  "InvalidBidToken",
  "PerBlockLimit",
  "InsufficientEscrow",
  "GasPriceBelowUsers",
  "CallValueTooHigh",
  "PreSolverFailed",
  "SolverOpReverted",
  "PostSolverFailed",
  "BidNotPaid",
  "InvertedBidExceedsCeiling",
  "BalanceNotReconciled",
  "CallbackNotCalled",
  "EVMError",
] as const;

/** One way in which a solver can fail. */
export type SolverOutcome = (typeof SOLVER_OUTCOMES)[number];

const FIRST_SOLVER_FAULT = SOLVER_OUTCOMES.indexOf("DeadlinePassed");

/** The names of the bits in a solver's result. A success has none. */
export function decodeSolverOutcome(bitmap: number | bigint): SolverOutcome[] {
  const bits = check(uint(), bitmap, "bitmap");
  return SOLVER_OUTCOMES.filter((_, bit) => ((bits >> BigInt(bit)) & 1n) === 1n);
}

/** Who pays for a failed turn. One fault of the bundler's outweighs any of the solver's. */
export function blameFor(outcome: readonly SolverOutcome[]): "bundler" | "solver" | undefined {
  if (outcome.length === 0) return undefined;
  return outcome.some((name) => SOLVER_OUTCOMES.indexOf(name) < FIRST_SOLVER_FAULT) ? "bundler" : "solver";
}
