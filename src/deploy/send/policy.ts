// How the tasks use chain/tx. Hardhat's provider signs and prices each transaction, so none is bumped or cancelled.
import { formatAmount, formatCount } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { nodeAccount } from "../../chain/node-account";
import { TxSender } from "../../chain/tx/sender";
import type { TxHooks, TxResult, TxState } from "../../chain/tx/types";
import type { NetworkChain } from "../network/chain";
import { explainFailure, type PlannedTx, type TxQuote } from "./quote";

/** How long a public node may not know an earlier run's transaction. It has had the time since then to hear of it. */
const EARLIER_RUN_DROPPED_MS = 5_000;

/** How a task talks to the person who runs it. */
export interface Reporter {
  report: (line: string) => void;
  /** Called before the first transaction on a public chain. Throws to stop. */
  approve: (firstAction: string, cost: bigint) => Promise<void>;
}

/** A transaction that this run sent. `cost` is what its gas cost, in wei. */
export interface SentTx {
  action: string;
  hash: string;
  gasUsed: bigint;
  cost: bigint;
}

/** The sender for one of a network's accounts. */
export function senderFor({ rpc }: NetworkChain, from: string): TxSender {
  return new TxSender(rpc, nodeAccount(rpc, from));
}

/** Sends a quoted transaction, reports its hash and its cost, and resolves when its end is known or given up. */
export async function sendQuoted(
  chain: NetworkChain,
  from: string,
  { action, request, gasLimit }: PlannedTx & TxQuote,
  { report, checkpoint }: Pick<Reporter, "report"> & Pick<TxHooks, "checkpoint">,
): Promise<TxResult> {
  let reported: string | undefined;
  const sent = (hash?: string): void => {
    reported = hash;
    report(`${action}: ${hash ?? "the node did not confirm the send, so the chain is being asked"}`);
  };
  const result = await senderFor(chain, from).send({ ...request, gasLimit }, { checkpoint, sent });
  if (!("receipt" in result)) return result;
  const { hash, gasUsed, fee } = result.receipt;
  if (hash !== reported) sent(hash);
  report(`  ${formatCount(gasUsed)} gas, cost ${formatAmount(fee, chain.symbol)}`);
  return result;
}

/** Finds the end of a transaction that an earlier run sent. */
export function resumeEarlier({ rpc, kind }: NetworkChain, state: TxState, hooks?: TxHooks): Promise<TxResult> {
  const droppedMs = kind === "public" ? EARLIER_RUN_DROPPED_MS : 0;
  return new TxSender(rpc, nodeAccount(rpc, state.from), { droppedMs }).resume(state, hooks);
}

/** What a transaction cost, if it succeeded. Any other end is thrown, with the step that it stopped. */
export function assertSucceeded(chain: NetworkChain, from: string, planned: PlannedTx, result: TxResult): SentTx {
  const { action } = planned;
  if ("error" in result) {
    const { code, summary, remedy } = result.error;
    if (result.status === "refused") throw explainFailure(chain, from, planned, result.error);
    throw new AtlasError(code, `${action} did not end. ${summary}`, remedy);
  }
  const { hash, gasUsed, fee } = result.receipt;
  if (result.status === "succeeded") return { action, hash, gasUsed, cost: fee };
  if (result.status === "cancelled") {
    throw new AtlasError("TRANSACTION_LOST", `${action} was cancelled by ${hash}.`, "Run this again to send it.");
  }
  throw new AtlasError(
    "TRANSACTION_REVERTED",
    `${action} passed its simulation, and then reverted in ${hash}.`,
    "If the network's config sets gas, raise or remove it. Then run this again.",
  );
}
