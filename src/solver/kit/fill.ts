import { ZeroAddress } from "ethers";
import type { Amount, Skip } from "../intent";
import type { Json, Outcome, Withdrawn } from "../venue";
import type { Approval, AccountCall } from "./approvals";
import { FillRun, PROGRESS } from "./fill-run";
import { readStored } from "./stored";
import type { SubmissionHooks, Submitter } from "./submitter";

/** A call that settles an order, and what `to` may take for it. */
export interface Fill extends AccountCall {
  /** One for each token. Each is set exactly before the call, and is zero after it. */
  approvals: Approval[];
  deadline: number;
  maxFeePerGas?: bigint;
  /** The gas that it was priced at, approvals included. No transaction of it is sent with far more. */
  gasUsed?: bigint;
  /** Further accounts whose tokens are the solver's, such as a callback contract. */
  accounts?: string[];
  /** What a success brings that its receipt does not show, such as a repayment on another chain. */
  unlogged?: Amount[];
}

/** The checks that a venue makes during a fill. */
export interface FillChecks {
  /** A reason not to go on. It is asked before the approvals, and again just before the fill. */
  obstacle(): Promise<Skip | undefined>;
  /** Explains a revert of the fill's last simulation. */
  explain(revertData: string): Skip;
  /** The obstacles that no order can bring about, after which it may cost another approval. */
  passing?: string[];
}

/** Approves, fills, and takes back what is left of each allowance. A skip means that the fill itself was not sent. */
export function sendFill(
  submitter: Submitter,
  fill: Fill,
  checks: FillChecks,
  hooks: SubmissionHooks,
): Promise<Outcome | Withdrawn> {
  const { chainId, address } = submitter;
  const run = new FillRun(submitter, hooks, {
    version: 1,
    chainId,
    spender: fill.to,
    tokens: fill.approvals.map(({ token }) => token),
    accounts: [address, ...(fill.accounts ?? [])],
    onSuccess: [{ chainId, token: ZeroAddress, amount: -fill.value }, ...(fill.unlogged ?? [])],
    realized: [],
    outcome: { status: "skipped", cause: "interrupted", detail: "Only approvals were sent." },
  });
  return run.exclusively(() => run.send(fill, checks));
}

/** Ends a fill from its last checkpoint. It sends nothing but a cancellation and approvals of zero. */
export async function recoverFill(
  submitterOf: (chainId: number, to: string) => Submitter,
  state: Json,
  hooks: SubmissionHooks,
): Promise<Outcome | Withdrawn> {
  const progress = readStored(PROGRESS, state, "fill");
  const run = new FillRun(submitterOf(progress.chainId, progress.spender), hooks, progress);
  return run.exclusively(() => run.recover());
}
