import type { Release } from "../protocol/releases";
import type { MetacallOutcome, SolverResult } from "../core/result/types";

/** Why something failed, and what to do about it. */
export interface Reason {
  /** A `SolverOutcome`, a `ValidCallsResult`, one of Atlas's errors, or `Unknown`. */
  code: string;
  cause: string;
  remedy: string;
}

/** An argument of an error or an event. */
export interface DecodedArgument {
  name: string;
  value: string;
  /** The value with what is known of it: an amount in its token, such as `2.5 USDC`, or an address with its name. */
  display?: string;
}

/** An event of the module or of one of its hooks. */
export interface ModuleEvent {
  /** The module, or for a hook's event the environment. */
  address: string;
  /** Missing if no ABI has the event. */
  name?: string;
  args: DecodedArgument[];
  /** Such as `Rebated(user: 0x…, amount: 5)`. */
  text: string;
}

/** What a call reverted with. Its text is safe to print. */
export interface RevertData {
  kind: "custom" | "string" | "panic" | "outOfGas" | "halt" | "empty" | "unknown";
  name?: string;
  args: DecodedArgument[];
  /** Such as `TooLittle(got: 5, wanted: 7)`. */
  text: string;
  /** Cut off after 1,024 bytes. */
  data: string;
}

/** The innermost revert of a failure. */
export interface Revert extends RevertData {
  /** The contract whose code reverted. */
  address: string;
  /** The calls that led there, as `Contract.function`. The last is the one that reverted. */
  path: string[];
  /** A revert that this call caught just before its own, which may be why it gave up. */
  caught?: Revert;
  /** For a revert with no reason, what the contract's ABI or its last call shows. */
  likely?: Pick<Reason, "cause" | "remedy">;
  /** A caller on the path that then reverted with no reason. If it catches this error, the fault is its own. */
  droppedBy?: string;
  /** In an objective's plan: the failing step, from 0, and the user's call that it is. The solver's own has no `call`. */
  planStep?: { index: number; call?: number };
}

/** One solver's bid and what became of it. */
export interface BidReport extends Pick<SolverResult, "solver" | "from" | "outcome" | "blame" | "bidToken" | "bid"> {
  /** Its place in the bundle, from 0. */
  index: number;
  /** True if no event records the outcome, so that it was worked out from the trace or the chain. */
  inferred: boolean;
}

/** One step of a metacall. */
export interface MetacallStep {
  kind:
    | "validation"
    | "preOps"
    | "userCall"
    | "bidFinding"
    | "solver"
    | "auction"
    | "allocateValue"
    | "settlement"
    | "execution";
  /** `undone`: it succeeded, and a later failure took it back. `skipped`: it did not run, or left no record. */
  status: "ok" | "failed" | "undone" | "skipped";
  /** A few words on what was called, or on what came of it. */
  detail?: string;
  /** Known only from a trace. */
  gasUsed?: bigint;
  gasLimit?: bigint;
  /** The shares of a solver's gas, if the module has hooks around it. */
  parts?: { name: "preSolver" | "solver" | "postSolver"; gasUsed: bigint }[];
  bidder?: BidReport;
  reasons: Reason[];
  revert?: Revert;
}

/** How a token's amounts are written. Without `decimals` they are base units. */
export interface Unit {
  symbol: string;
  decimals?: number;
}

/** All that went from one account to another in one token, which is the zero address if native. */
export interface NetTransfer {
  token: string;
  from: string;
  to: string;
  amount: bigint;
}

/** Who paid what in a metacall. */
export interface Money {
  /** The wei that each bond lost; negative for a credit. Missing where the node cannot tell. */
  charges: { solver: number; account: string; amount?: bigint }[];
  refund: bigint;
  refundedTo: string;
  surcharge: bigint;
  transfers: NetTransfer[];
  /** What the environment holds at the end of the block, of the tokens involved. Missing if the node cannot tell. */
  left?: { token: string; amount: bigint }[];
}

/** What a metacall came to for its bundler, in the native token. */
export interface BundlerResult {
  /** The value that it sent with the metacall. 0 if that came back, because the metacall reverted, failed or was rejected. */
  value: bigint;
  /**
   * Its refund and native transfers, less `value`; negative for a loss. Less the transaction's fee too, if the bundler
   * sent the transaction and this is its only metacall.
   */
  net: bigint;
}

/** One metacall, step by step. */
export interface MetacallReport extends Pick<MetacallOutcome, "status" | "reverted" | "phase" | "rejection"> {
  /** The result in one sentence. */
  summary: string;
  atlas: string;
  /** The release of that Atlas. */
  release: Release;
  module?: string;
  user: string;
  bundler: string;
  environment?: string;
  steps: MetacallStep[];
  money: Money;
  bundlerResult: BundlerResult;
  events: ModuleEvent[];
  /** What each address is called in this metacall. */
  names: Record<string, string>;
  tokens: Record<string, Unit>;
  notes: string[];
}

/** A transaction and the metacalls in it. Addresses are checksummed, and all text is safe to print. */
export interface Explanation {
  format: 1;
  hash: string;
  block: number;
  /** The account that paid for the transaction's gas. */
  sender: string;
  gasUsed: bigint;
  gasPrice: bigint;
  /** What an OP Stack chain such as Base charged for the transaction's data, on top of its gas. */
  l1Fee?: bigint;
  /** False if the node gave no trace. Then inner reverts, the gas of steps and native transfers are missing. */
  traced: boolean;
  metacalls: MetacallReport[];
  notes: string[];
}
