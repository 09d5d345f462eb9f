// The format of the files in ../cases. A string "@name" stands for the address of the account in that role.

export const HOOKS = ["preOps", "user", "preSolver", "postSolver", "allocate"] as const;

/** In the order of `ProbeControl.Action`. */
export const ACTIONS = [
  "nothing",
  "revert",
  "burnGas",
  "pullUserTokens",
  "pullDAppTokens",
  "borrowAndKeep",
  "borrowAndRepay",
  "contribute",
  "payUser",
  "sendBidToSolver",
  "approveSolver",
] as const;

/** In the order of `RawSolver.Behaviour`. */
export const BEHAVIOURS = [
  "honest",
  "revert",
  "burnGas",
  "skipReconcile",
  "approveNothing",
  "payGasInNative",
  "keepLoan",
  "hugeRevert",
  "meddle",
] as const;

export type Amount = number | string;
export type SolverKind = "raw" | "base" | "invert" | "invertPull";
/** A decoded value, with integers in decimal and known addresses by role. */
export type Plain = string | boolean | Plain[];

/** The `ProbeControl` and the four solvers of a case. */
export interface ModuleSpec {
  flags?: string[];
  hooks?: Partial<Record<(typeof HOOKS)[number], (typeof ACTIONS)[number]>>;
  bidToken?: "native" | "token";
  solverGasLimit?: number;
  dappGasLimit?: number;
  bundlerSurchargeRate?: number;
  /** False leaves the module's governance uninitialized. */
  enabled?: boolean;
  /** The role whose execution environment is "@environment". Default: the user. */
  account?: string;
  /** Leaves it to the metacall to create the environment. */
  newEnvironment?: boolean;
  environmentFunds?: Amount;
  solverKinds?: SolverKind[];
  bonds?: Amount[];
}

/** Who signs an operation ("nobody" for no signature). Any other key replaces the operation's field of that name. */
export interface OperationSpec {
  signer?: string;
  [field: string]: unknown;
}

export interface SolverSpec extends OperationSpec {
  /** Which of the four solvers bids. Default: the one at this position. */
  id?: number;
  bid: Amount;
  /** What a raw solver pays. Default: its bid, or nothing where bids are inverted. */
  pay?: Amount;
  does?: (typeof BEHAVIOURS)[number];
  copies?: number;
}

export interface MetacallSpec {
  user?: OperationSpec & { fails?: boolean };
  solvers?: SolverSpec[];
  dapp?: OperationSpec;
  tx?: { from?: string; value?: Amount; extraGas?: number; beneficiary?: string };
}

export interface CallStep {
  from?: string;
  to: string;
  call: string;
  args?: unknown[];
  value?: Amount;
}

export type Step = { metacall: MetacallSpec } | CallStep | { mine: number };

/** In units of gas: what was used, the refund to the bundler, Atlas's surcharge, and each solver's charge. */
export interface GasFigures {
  used: number;
  refund: number;
  surcharge: number;
  [charge: `${string} charge`]: number;
}

/** What one step saw. */
export interface Observation {
  constructorReverts?: string;
  reverts?: string;
  returns?: Plain;
  events?: string[];
  gasLimit?: string;
  simUser?: string;
  simSolvers?: string;
  simFirstSolver?: string;
  maxWinCharge?: string;
  sorted?: string;
  auctionWon?: boolean;
  changes?: Record<string, string>;
  nonceSpent?: boolean;
  booksBalance?: boolean;
  gas?: GasFigures;
}

export interface Case {
  name: string;
  module?: ModuleSpec;
  steps: Step[];
  expect: Observation[];
}
