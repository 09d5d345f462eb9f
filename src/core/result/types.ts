import type { ExecutionPhase, ValidCallsResult } from "../../protocol/enums";
import type { Bundle } from "../../protocol/operations";
import type { SolverOutcome } from "../../protocol/outcomes";
import type { DecodedRevert } from "../../protocol/revert";

/** A metacall as it was sent. */
export interface SentMetacall {
  bundle: Bundle;
  bundler: string;
  value: bigint;
  gasLimit: bigint;
  /** The zero address stands for the bundler. */
  gasRefundBeneficiary: string;
}

/** Where a metacall was mined, and what it paid for a unit of gas. */
export interface Inclusion {
  blockNumber: number;
  gasPrice: bigint;
}

/** What became of one solver operation. */
export interface SolverResult {
  /** The solver's contract. */
  solver: string;
  /** The account that the operation names as its signer. */
  from: string;
  /** `skipped`: its turn never came, was undone with the metacall, or was dropped while ex-post bids were found. */
  status: "won" | "failed" | "skipped";
  /** How it failed; empty otherwise. */
  outcome: SolverOutcome[];
  /** Who pays for the failure. */
  blame?: "bundler" | "solver";
  /** True if a revert erased the turn, so that `outcome` comes from simulating this solver alone. */
  simulated: boolean;
  bidToken: string;
  /** What a winner was measured to pay, and what any other solver offered. */
  bid: bigint;
  /** The wei that the account's bond lost in the metacall's block. Given once, if the account bid several times. */
  gasCharge: bigint;
}

/** What a metacall did, whether or not it reverted. */
export interface MetacallOutcome extends SentMetacall {
  /** `failed`: a hook, the user's call or the settlement. `rejected`: validation. */
  status: "won" | "unsolved" | "failed" | "rejected";
  /** Whether the transaction reverted. An unsolved one does under `requireFulfillment`, undoing the user's call. */
  reverted: boolean;
  /** Where a failed metacall failed, if that can be told. The settlement is `FullyLocked`. */
  phase?: ExecutionPhase;
  /** Why a rejected metacall was rejected. */
  rejection?: ValidCallsResult;
  /** What the transaction reverted with. */
  error?: DecodedRevert;
  /** More than one only under `multipleSuccessfulSolvers`. */
  winners: SolverResult[];
  /** One for each solver operation, in the bundle's order. */
  solvers: SolverResult[];
  /** The wei paid to the bundler or its beneficiary. */
  refund: bigint;
  /** The wei that Atlas kept. */
  surcharge: bigint;
  hash: string;
}

/** The part of a result that says how the metacall ended. */
export type Verdict = Pick<MetacallOutcome, "status" | "phase" | "rejection" | "error">;
