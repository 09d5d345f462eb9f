import type { Provider } from "ethers";
import { withMethods } from "../../base/options";
import type { Json } from "../venue";

/** A transaction that is worth sending until a deadline. */
export interface Submission {
  to: string;
  data: string;
  value: bigint;
  gasLimit: bigint;
  /** When to stop trying, in milliseconds since the epoch. */
  deadline: number;
  /** A cap for this transaction, such as the fee at which it stops paying. */
  maxFeePerGas?: bigint;
}

/** What a submitter owes its caller while it works. A `Settlement` is one. */
export interface SubmissionHooks {
  /** Await it before each signed transaction leaves the process. `recover` gets the last state. */
  checkpoint(state: Json): Promise<void>;
  sent(): void;
  /** Once it is aborted, send nothing more, and throw. */
  signal: AbortSignal;
}

/** The part of a receipt that tells what a transaction did and cost. */
export interface SubmissionReceipt {
  hash: string;
  block: number;
  /** All that the chain charged, in its native token. */
  fee: bigint;
  logs: readonly { address: string; topics: readonly string[]; data: string }[];
}

/**
 * How a submission ended. `refused`: it never reached a pool. `replaced`: a transaction from elsewhere took its nonce.
 * `abandoned`: nobody waits for it, but it can be mined until its nonce is used.
 */
export type Submitted =
  | { status: "succeeded" | "reverted" | "cancelled"; receipt: SubmissionReceipt }
  | { status: "refused" | "replaced" | "abandoned"; detail: string };

/** Gets one account's transactions mined on one chain. The venues that use the account share it. */
export interface Submitter {
  readonly chainId: number;
  readonly address: string;
  /** For reading and simulating. A simulation needs its `send` method, which ethers' JSON-RPC providers have. */
  readonly provider: Provider;
  /** What a unit of gas would cost at present. */
  gasPrice(): Promise<bigint>;
  /** Sends, and resolves when the end is known. At most one of its attempts can be mined. */
  submit(submission: Submission, hooks: SubmissionHooks): Promise<Submitted>;
  /** Finds the end of a submission from its last checkpoint. It may cancel it, and never sends it again. */
  recover(state: Json, hooks: SubmissionHooks): Promise<Submitted>;
}

/** The check of a venue's `submitter` option. */
export const submitterShape = withMethods<Submitter>(
  "a submitter, such as await walletSubmitter(wallet) gives",
  "submit",
  "recover",
  "gasPrice",
);
