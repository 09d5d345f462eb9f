import type { AddressLike, BigNumberish, BytesLike } from "../input";

/** An amount of an ERC-20, or of the native token for the zero address. */
export interface TokenAmount {
  token: string;
  amount: bigint;
}

/** A call that the user's execution environment makes. */
export interface ObjectiveCall {
  to: string;
  value: bigint;
  gas: bigint;
  data: string;
  dependsOn: number[];
  skippable: boolean;
  exposeReturn: boolean;
  checkReturn: boolean;
  expectedReturn: string;
}

/** What a user signs: the argument of an objective module's `pursue`. */
export interface Objective {
  appId: string;
  calls: ObjectiveCall[];
  spend: TokenAmount[];
  minimums: TokenAmount[];
  tip: TokenAmount;
}

/** What a solver proposes: the argument of its contract's `solve`. */
export interface Plan {
  steps: { call: bigint; data: string }[];
  claims: { call: bigint; data: string }[];
  hints: { key: string; value: string }[];
  validatorSignature: string;
}

/** A token and an amount, in any form that the SDK takes. */
export interface TokenAmountRequest {
  token: AddressLike;
  amount: BigNumberish;
}

/** One call of an objective. What `populateTransaction` gives will do. */
export interface ObjectiveCallRequest {
  to: AddressLike;
  data?: BytesLike;
  /** Paid from the environment's balance. Default: 0. */
  value?: BigNumberish;
  /** Exactly what the call is given. Default: 500,000. */
  gas?: BigNumberish;
  /** The indexes of the calls that must have run first. Without any, a solver may run this call at any point. */
  dependsOn?: readonly number[];
  /** Whether a solver may leave it out. */
  skippable?: boolean;
  /** Whether contracts may read what it returns during the run. */
  exposeReturn?: boolean;
  /** What it must return, byte for byte. */
  expectedReturn?: BytesLike;
}

/** What `buildObjective` takes. */
export interface ObjectiveRequest {
  calls: readonly ObjectiveCallRequest[];
  /** 32 bytes that select the app's policy. Default: zeros. */
  appId?: BytesLike;
  /** The ERC-20s that are pulled into the environment. What is not spent comes back. */
  spend?: readonly TokenAmountRequest[];
  /** What must come back from the environment. List every token that the calls bring in, if only with 0. */
  minimums?: readonly TokenAmountRequest[];
  /** An ERC-20 that the user pays the winner, on top of `spend`. */
  tip?: TokenAmountRequest;
}

/** Hints by name. */
export type Hints = Readonly<Record<string, BytesLike>>;

/** What `buildPlan` takes. */
export interface PlanRequest {
  /**
   * A number is the user's call of that index. Anything else is a call that the solver's contract makes on itself, as
   * calldata or a populated transaction. Default: all the user's calls, as `orderCalls` gives them.
   */
  steps?: readonly (number | BytesLike | { data: BytesLike })[];
  /** What calls will return, by their index. */
  claims?: Readonly<Record<number, BytesLike>>;
  hints?: Hints;
  /** From `signHints`, if the app has a validator. */
  validatorSignature?: BytesLike;
}
