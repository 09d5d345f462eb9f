import { formatCount } from "../../base/amounts";
import { MAX_ORDERED_BIDS } from "../../protocol/bids";
import { exact } from "../figures";
import { fixForRevert } from "./revert-fixes";
import type { Reason, Revert, MetacallStep, Unit } from "../types";
import type { DecodedRevert } from "../../protocol/revert";

/** Well under the 18 or so failed turns that make the settlement panic, since calldata moves that number. */
const MIN_BIDS_TO_PANIC = 8;
const UNDERFLOW = 0x11n;
const DIVISION_BY_ZERO = 0x12n;

type CauseAndRemedy = [cause: string, remedy: string];

const FAILURES: Partial<Record<string, CauseAndRemedy>> = {
  PreOpsFail: [
    "The module's preOps hook reverted.",
    "Meet what its _checkUserOperation and _preOpsCall demand, or fix them.",
  ],
  UserOpFail: [
    "The user's call reverted.",
    "Check its limits, its deadline and its tokens. Its target sees the execution environment as the caller.",
  ],
  AllocateValueFail: [
    "The module's allocateValue hook reverted.",
    "Fix its _allocateValueCall, which also runs with no winner and a bid of 0.",
  ],
  DAppGasLimitReached: [
    "preOps and allocateValue together used more than the module's gas limit.",
    "Raise the module's getDAppGasLimit(), or make those hooks cheaper.",
  ],
  UserNotFulfilled: [
    "No solver won, and the module has requireFulfillment.",
    "Fix a solver's failure, or send it again with other bids. The nonce is not spent.",
  ],
  BorrowsNotRepaid: ["A loan from Atlas was still open.", "Repay what the hooks borrow with _contributeToAtlas."],
  AssignDeficitTooLarge: [
    "The winner's bond fell short by more than the bundler's refund.",
    "Have the winner bond more.",
  ],
  AlreadyInitialized: ["Another metacall was running.", "Send metacalls one after another, never one inside another."],
  ConfigUnreadable: [
    "Atlas could not read getDAppConfig from userOp.control.",
    "Check that it is an Atlas 1.6 module whose getBidFormat accepts this operation.",
  ],
  RefundRefused: [
    "The account that gets the refund does not take the native token.",
    "Give it a receive function, or name another gasRefundBeneficiary.",
  ],
  NoWinner: ["No solver won, and none reported a failure.", "Under exPostBids, have a solver pay more than 0."],
  SimulationFailed: [
    "The Simulator failed without naming a phase.",
    "Check the module's getDAppGasLimit(), that its hooks repay what they borrow, and that the gas price is above 0.",
  ],
  OutOfGas: ["Atlas itself ran out of gas.", "Send the metacall with the gas limit from estimateGasLimit."],
};

const UNKNOWN: CauseAndRemedy = [
  "The reason could not be recovered.",
  "Explain it on a node that has callTracer and the state of its block.",
];

const MORE_GAS: Partial<Record<MetacallStep["kind"], string>> = {
  preOps: "Raise the module's getDAppGasLimit(), or make the hook cheaper.",
  allocateValue: "Raise the module's getDAppGasLimit(), which preOps draws on too, or make the hook cheaper.",
  userCall: "Raise userOp.gas.",
  solver: "Raise solverOp.gas, which getSolverGasLimit() caps, or use less. The two solver hooks draw on it too.",
};

/** What is known about an error that ended a whole metacall. */
export interface FailureFacts {
  native: Unit;
  error?: DecodedRevert;
  gasPrice?: bigint;
  solverCount?: number;
}

/** The cause and the remedy of an error that ends a whole metacall. */
export function explainFailure(code: string | undefined, facts: FailureFacts): Reason {
  if (code === "Panic") return explainPanic(facts);
  const { native, error } = facts;
  const [cause, remedy] =
    FAILURES[code ?? ""] ?? (code ? [`Atlas reverted with ${code}.`, "Check the call that raised it."] : UNKNOWN);
  const [first, second] = (error?.args ?? []).map((arg) => (typeof arg === "bigint" ? exact(arg, native) : ""));
  const figures: Partial<Record<string, string>> = {
    BorrowsNotRepaid: `${first} was borrowed from Atlas, and ${second} repaid.`,
    AssignDeficitTooLarge: `The winner's bond fell ${first} short, more than the bundler's refund of ${second}.`,
  };
  return { code: code ?? "Unknown", cause: (second && figures[code ?? ""]) || cause, remedy };
}

function explainPanic({ error, gasPrice, solverCount = 0 }: FailureFacts): Reason {
  const panic = error?.args[0];
  if (panic === DIVISION_BY_ZERO && !gasPrice) {
    return {
      code: "Panic",
      cause:
        "The gas price is 0. Atlas divides by it to settle with a winner, and so does Base's gas calculator (panic 0x12).",
      remedy: "Send the metacall at a gas price above 0, and name that price in every call and estimate.",
    };
  }
  if (panic === UNDERFLOW && solverCount >= MIN_BIDS_TO_PANIC) {
    return {
      code: "Panic",
      cause:
        `The failed turns among its ${solverCount} bids were billed more gas than the metacall used, so the winner's ` +
        "share fell below zero (panic 0x11). That happens from about 18 failed turns.",
      remedy: `Simulate each bid, leave out those that fail, and send at most ${MAX_ORDERED_BIDS}.`,
    };
  }
  return {
    code: "Panic",
    cause: `Atlas reverted with ${typeof panic === "bigint" ? `panic 0x${panic.toString(16).padStart(2, "0")}` : "a panic"}.`,
    remedy:
      "Check the operations for a gas, fee or value that is far too large, and on a rollup check the gas calculator.",
  };
}

/** Refines a step's reason with its innermost revert, where that points to one remedy. */
export function refineReason(reason: Reason, { kind, gasUsed, gasLimit }: MetacallStep, revert?: Revert): Reason {
  if (!revert) return reason;
  const cause = reason.cause.replace(", or the bid token's balanceOf,", "");
  const fromHook = revert.path[0].endsWith(".balanceOf") ? { cause: "The bid token's balanceOf reverted." } : { cause };
  const more = MORE_GAS[kind === "bidFinding" ? "solver" : kind];
  if (revert.kind !== "outOfGas" || !more) {
    const hooked = cause === reason.cause ? {} : fromHook;
    return { ...reason, ...hooked, remedy: fixForRevert(revert, kind) ?? reason.remedy };
  }
  // A call that was given little gas on purpose can run out while the step has plenty.
  return gasUsed !== undefined && gasLimit !== undefined && 4n * gasUsed < 3n * gasLimit && gasLimit - gasUsed > 50_000n
    ? { ...reason, remedy: "That call got only a part of the gas. Give it more, or raise the transaction's gas limit." }
    : {
        ...reason,
        cause: gasLimit === undefined ? cause : `It used up its ${formatCount(gasLimit)} gas.`,
        remedy: more,
      };
}
