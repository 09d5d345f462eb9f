import type { SolverOutcome } from "../../src/sdk";
import type { Fault } from "../../src/testing";

/** What Atlas makes of each fault in an ordered auction. */
export const FAULT_OUTCOMES: Record<Fault, SolverOutcome> = {
  revert: "SolverOpReverted",
  underpay: "BidNotPaid",
  outOfGas: "SolverOpReverted",
  skipReconcile: "CallbackNotCalled",
  keepLoan: "BalanceNotReconciled",
  badSignature: "InvalidSignature",
  noBond: "InsufficientEscrow",
  expired: "DeadlinePassed",
};
